// Work without the GIL. Python ends a daemon thread that asks for the GIL while the interpreter
// exits, by unwinding its stack. No C++ frame survives that, so such a thread sleeps until the
// process ends.
#pragma once

#include <nanobind/nanobind.h>
#include <unistd.h>

#include <memory>
#include <utility>

#include "peanut/runtime.hpp"

namespace peanut::python {

namespace nb = nanobind;

[[noreturn]] inline void sleep_for_ever() {
  for (;;) pause();
}

/// Makes a call to the interpreter, which throws nothing itself.
template <class Call>
auto guarded(const Call& call) {
  struct Guard {
    ~Guard() {
      if (!returned) sleep_for_ever();
    }
    bool returned = false;
  } guard;
  const auto result = call();
  guard.returned = true;
  return result;
}

/// This thread's state, while it works without the GIL.
inline thread_local PyThreadState* resting = nullptr;

inline void take_gil() {
  guarded([] {
    PyEval_RestoreThread(std::exchange(resting, nullptr));
    return true;
  });
}

/// Holds the GIL on a thread that came from Python.
class Locked {
 public:
  Locked() {
    if (taken_) take_gil();
  }
  ~Locked() {
    if (taken_) resting = PyEval_SaveThread();
  }
  Locked(const Locked&) = delete;
  Locked& operator=(const Locked&) = delete;

 private:
  bool taken_ = resting != nullptr;
};

struct Released {
  Released() { resting = PyEval_SaveThread(); }
  ~Released() { take_gil(); }
};

struct Interruptible {
  InterruptScope signals{[] {
    const Locked gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }};
};

/// Has a bound function run without the GIL. Ctrl-C stops it.
inline constexpr nb::call_guard<Released, Interruptible> unlocked;

/// A Python function that C++ may copy and drop with or without the GIL.
class Callback {
 public:
  explicit Callback(nb::handle function)
      : function_(function.inc_ref().ptr(), [](PyObject* held) {
          const Locked gil;
          Py_DECREF(held);
        }) {}

  /// Needs the GIL.
  template <class... Arguments>
  nb::object operator()(Arguments&&... arguments) const {
    const nb::tuple packed = nb::make_tuple(std::forward<Arguments>(arguments)...);
    PyObject* result = guarded([&] { return PyObject_CallObject(function_.get(), packed.ptr()); });
    if (result == nullptr) throw nb::python_error();
    return nb::steal(result);
  }

 private:
  std::shared_ptr<PyObject> function_;
};

}  // namespace peanut::python
