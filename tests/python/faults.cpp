// Preloaded into a process, this stands for other machines and for kills at an exact moment.
#include <dlfcn.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>

namespace {

template <class Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

bool ends_with(const char* text, const char* variable) {
  const char* end = std::getenv(variable);
  return end != nullptr && std::strlen(text) >= std::strlen(end) &&
         std::strcmp(text + std::strlen(text) - std::strlen(end), end) == 0;
}

}  // namespace

// The names and the arguments are the C library's.
// NOLINTBEGIN
extern "C" int flock(int descriptor, int operation) {
  const char* locks = std::getenv("LOCKS");
  if (locks == nullptr) return original<int(int, int)>("flock")(descriptor, operation);
  errno = ENOLCK;
  return std::strcmp(locks, "local") == 0 ? 0 : -1;
}

extern "C" int getpid() noexcept {
  return std::getenv("ONE_PROCESS_ID") != nullptr ? 7 : original<int()>("getpid")();
}

extern "C" int gethostname(char* name, size_t size) noexcept {
  if (std::getenv("OTHER_HOST") == nullptr)
    return original<int(char*, size_t)>("gethostname")(name, size);
  std::strncpy(name, "other", size);
  return 0;
}

extern "C" int rename(const char* from, const char* to) noexcept {
  if (ends_with(to, "KILL_BEFORE")) std::raise(SIGKILL);
  if (ends_with(to, "STOP_BEFORE")) std::raise(SIGSTOP);
  return original<int(const char*, const char*)>("rename")(from, to);
}
// NOLINTEND
