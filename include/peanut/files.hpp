// Reading and writing the formats of docs/files.md. An output's extension names its format.
#pragma once

#include <filesystem>
#include <map>

#include "peanut/conduction.hpp"

namespace peanut {

/// As the command's options of the same names.
struct FileOptions {
  /// Names in place of the file's own. "_" passes over a column.
  std::vector<std::string> columns{};
  std::map<std::string, double> type_radius{};
  std::optional<long> frame{};
  /// "xy", "xz" or "yz"; empty finds it.
  std::string plane{};
  std::optional<std::size_t> skip_lines{};
  /// The rate under which LAMMPS saved unwrapped positions with velocities.
  std::optional<double> shear{};
  /// The column that gives Problem::bodies.
  std::string rigid{};
};

/// One frame of a file.
struct DiskFile {
  /// Radii are 1 if the file has none.
  std::vector<Disk> disks{};
  /// Pass it to Options::box to use it.
  std::optional<Box> box{};
  Vec2 origin{};
  /// The file's loads, motions, held flags and squirmers.
  Problem problem{};
  /// Each is empty, or has an entry per disk.
  std::vector<std::string> ids{};
  std::vector<std::string> types{};
  std::size_t frames = 1;
  /// What the reader passed over. Show them to the user.
  std::vector<std::string> notes{};
  /// The loads less the part that contacts and joints bore. A run from a frame of another takes
  /// these.
  std::vector<Load> applied_loads{};
  /// If the file is periodic along x alone. Pass it to Options::walls to use it.
  std::optional<Channel> channel{};
  /// Each is empty if the file has no such column.
  std::vector<double> voltages{};
  std::vector<double> charges{};
  std::vector<double> conductivities{};
};

/// Throws InputError, with the place, for a file that is damaged or could be misread.
[[nodiscard]] PEANUT_API DiskFile read_disks(const std::filesystem::path& path,
                                             const FileOptions& options = {});

struct NamedColumn {
  std::string name;
  std::vector<double> values;
};

/// With every column of numbers that was read, under its name in docs/files.md.
struct DiskTable : DiskFile {
  std::vector<NamedColumn> columns{};
};

[[nodiscard]] PEANUT_API DiskTable read_disk_table(const std::filesystem::path& path,
                                                   const FileOptions& options = {});

/// Positions, radii, labels, bodies and the cell. A file is replaced only once the new one is
/// whole.
PEANUT_API void write_disks(const std::filesystem::path& path, const DiskFile& file);

/// The same, with the motions, loads and stresslets that were found for these disks.
PEANUT_API void write_solution(const std::filesystem::path& path, const DiskFile& file,
                               const Solution& solution);

/// The same, with their voltages and charges.
PEANUT_API void write_conduction(const std::filesystem::path& path, const DiskFile& file,
                                 const Conduction& conduction);
PEANUT_API void write_flow(const std::filesystem::path& path, std::span<const Vec2> points,
                           const Flow& flow);

}  // namespace peanut
