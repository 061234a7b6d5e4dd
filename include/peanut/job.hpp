// From a file and a user's options to the arguments of a solve, with the command's checks.
#pragma once

#include "peanut/files.hpp"
#include "peanut/gaps.hpp"
#include "peanut/simulate.hpp"

namespace peanut {

/// Decides which columns a file must have, and which may be passed over.
enum class Purpose {
  mobility,
  resistance,
  permeability,
  capacitance,
  elastance,
  conductivity,
  simulate,
  inspect,
  positions
};

struct JobOptions {
  /// What the file adds to Options::box and Options::walls. `any` is its box or channel, if any.
  enum class FromFile { nothing, tilt, box, channel, any };

  Purpose purpose = Purpose::mobility;
  FileOptions file{};
  Options options{};
  FromFile from_file = FromFile::nothing;
  /// Stand in for absent columns: radius, fx, fy, torque, voltage, charge and conductivity.
  std::map<std::string, double> defaults{};
  /// If given, even as zeros, it counts as what drives the disks, and replaces FileOptions::shear.
  std::optional<Background> background{};
  std::optional<Vec2> net_force{};
  GapOptions gaps{};
  /// These two are only held against the file.
  Schedule schedule{};
  std::string output{};
};

namespace io {
class FrameStream;
struct Table;
}  // namespace io

/// One frame of a file, ready to solve.
class PEANUT_API Job {
 public:
  /// Gets the notes as they arise, so also those before an error. The user must see a `warning`.
  using Say = std::function<void(const std::string& sentence, bool warning)>;

  /// Throws InputError also if the results would mislead, as when the loads were passed over.
  Job(const std::string& path, const JobOptions& given, const Say& say = {});
  /// From JobFrame::bytes of the same version of Peanut.
  [[nodiscard]] static Job of_frame(std::string bytes, const JobOptions& given,
                                    const Say& say = {});

  /// The fault with its lines in the file, and for disks that are too close the way out.
  [[nodiscard]] std::string explain(const DiskError& error) const;

  /// The disks after any repair, the box or channel in use, and the whole problem.
  DiskTable file;
  Options options;
  /// What the repair changed, under the names of the command's report.
  std::vector<std::pair<std::string, double>> changes;

 private:
  Job(io::Table table, const JobOptions& given, const Say& say);

  std::shared_ptr<const io::Table> table_;
};

/// A frame as it was read. Another process can solve it without the file.
struct JobFrame {
  std::string bytes;
  /// Of all that a solve reads. Later versions give the same.
  std::string digest;
  /// What the file says of it.
  std::optional<double> time{};
  std::optional<double> step{};
};

/// Every frame of a file, with only a few in memory.
class PEANUT_API JobFrames {
 public:
  /// Goes through the file once, to count. Throws InputError for a fault that is not one frame's.
  JobFrames(const std::string& path, const JobOptions& given);

  [[nodiscard]] std::size_t count() const;
  /// Throws InputError for a fault of that frame.
  using Read = std::function<JobFrame()>;
  using Visit = std::function<void(std::size_t frame, const Read& read)>;
  /// Visits the frames below `end`, in their order.
  void for_each(std::size_t end, const Visit& visit) const;

 private:
  std::shared_ptr<const io::FrameStream> stream_;
};

/// What is understood of a file, and what would stop a solve. docs/files.md has the keys.
struct Inspection {
  std::string text;
  std::string json;
};

/// Whatever the options' purpose is.
[[nodiscard]] PEANUT_API Inspection inspect(const std::string& path, JobOptions given = {});

}  // namespace peanut
