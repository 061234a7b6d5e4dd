// A frame as bytes, for another process.
#include <fmt/format.h>

#include <cstring>

#include "io/job.hpp"
#include "runtime/digest.hpp"

namespace peanut {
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
    if (fills_ && size > bytes_.size() - taken_) throw Error("the bytes of the frame are damaged");
  }

  std::string bytes_;
  bool fills_ = false;
  std::size_t taken_ = 0;
};

/// Saved cases hold this value, so what goes in, and its order, belong to their format.
std::string digest_of(const io::Table& frame) {
  Digest digest;
  for (const auto& [name, values] : frame.columns) {
    digest.add(name);
    digest.add({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
  }
  if (const std::optional<Box> cell = frame.cell())
    digest.add(fmt::format("{} {} {} {} {} {}", frame.box.has_value(), cell->lx, cell->ly,
                           cell->tilt, frame.origin.x, frame.origin.y));
  for (const std::optional<double>& label : {frame.findings.time, frame.findings.step})
    digest.add(label ? fmt::format(" {}", *label) : " none");
  return fmt::format("{:016x}", digest.hash);
}

}  // namespace

JobFrame io::packed(Table table) {
  Archive archive;
  std::string version = PEANUT_VERSION;
  archive(version, table);
  JobFrame frame{archive.bytes(), digest_of(table), table.findings.time, table.findings.step};
  if (const std::vector<double>* times = table.find("time");
      times != nullptr && std::ranges::count(*times, times->front()) == std::ssize(*times))
    frame.time = times->front();
  return frame;
}

Job Job::of_frame(std::string bytes, const JobOptions& given, const Say& say) {
  Archive archive(std::move(bytes));
  std::string version;
  archive(version);
  if (version != PEANUT_VERSION) {
    throw Error(fmt::format("a worker has Peanut {}, and the frame's reader {}", PEANUT_VERSION,
                            shown(version)));
  }
  io::Table table;
  archive(table);
  return {std::move(table), given, say};
}

}  // namespace peanut
