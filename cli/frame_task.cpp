#include "frame_task.hpp"

#include <fmt/format.h>

#include <cstring>
#include <iostream>

#include "frame_row.hpp"
#include "runtime/parallel.hpp"

namespace peanut::cli {
namespace {

/// Appends values to its bytes, or fills them from there. Both ends run one version of the program,
/// so plain values go as they lie in memory.
class Archive {
 public:
  Archive() = default;
  explicit Archive(std::string bytes) : bytes_(std::move(bytes)), fills_(true) {}

  template <class... Values>
  void operator()(Values&... values) {
    (pass(values), ...);
  }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  template <class Value>
  void pass(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      pass_bytes(&value, sizeof value);
    } else {
      std::size_t size = value.size();
      pass(size);
      require(size);
      value.resize(size);
      for (auto& entry : value) pass(entry);
    }
  }
  // The bindings stop compiling if a member is added and not passed.
  void pass(io::Column& column) {
    auto& [name, values] = column;
    (*this)(name, values);
  }
  void pass(io::Heading& heading) {
    auto& [text, name, has_numbers, harmless, quiet, spare] = heading;
    (*this)(text, name, has_numbers, harmless, quiet, spare);
  }
  void pass(io::Findings& findings) {
    auto& [format, frames, frame, time, step, plane, headings, no_box, no_motions, inferred,
           lammps] = findings;
    (*this)(format, frames, frame, time, step, plane, headings, no_box, no_motions, inferred,
            lammps);
  }
  void pass(io::Table& table) {
    auto& [columns, ids, types, only_for_pairs, lines, place, source, box, origin, channel, time,
           gradient, is_sheared, first_tilt, findings, notes] = table;
    (*this)(columns, ids, types, lines, place, source, box, origin, channel, time, gradient,
            is_sheared, first_tilt, findings, notes);
  }

  void pass_bytes(void* value, std::size_t size) {
    require(size);
    if (fills_) {
      std::memcpy(value, &bytes_[std::exchange(taken_, taken_ + size)], size);
    } else {
      bytes_.append(static_cast<const char*>(value), size);
    }
  }
  void require(std::size_t size) const {
    if (fills_ && size > bytes_.size() - taken_) throw Error("a worker got a damaged task");
  }

  std::string bytes_;
  bool fills_ = false;
  std::size_t taken_ = 0;
};

Json solve_task(std::string task) {
  Archive archive(std::move(task));
  std::string version;
  archive(version);
  if (version != PEANUT_VERSION)
    return failed_row(fmt::format("a worker has Peanut {}, and the command {}", PEANUT_VERSION,
                                  io::shown(version)));
  io::Cells words;
  io::Table frame;
  archive(words, frame);
  std::vector<const char*> pointers;
  for (const std::string& word : words) pointers.push_back(word.c_str());
  Arguments arguments;
  if (parse_arguments(static_cast<int>(pointers.size()), pointers.data(), arguments) ||
      !arguments.frames)
    return failed_row("a worker does not know these options");
  const ThreadScope threads(std::min(arguments.options.threads, 1024));
  return solve_frame(arguments, std::move(frame));
}

}  // namespace

std::string pack_task(const Arguments& arguments, io::Table frame) {
  Archive archive;
  std::string version = PEANUT_VERSION;
  io::Cells words = arguments.words;
  archive(version, words, frame);
  return archive.bytes();
}

int serve_frames() {
  for (std::string line; std::getline(std::cin, line);) {
    std::string task(io::parse_count(line).value_or(0), '\0');
    if (!std::cin.read(task.data(), static_cast<std::streamsize>(task.size()))) return 1;
    std::cout << row_text(solve_task(std::move(task))) << '\n' << std::flush;
  }
  return 0;
}

}  // namespace peanut::cli
