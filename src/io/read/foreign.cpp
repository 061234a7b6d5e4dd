// Formats that we know of and do not read.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "io/gzip.hpp"
#include "io/read/formats.hpp"

namespace peanut::io {
namespace {

using namespace std::string_view_literals;

struct Foreign {
  std::string_view name;
  /// At the start of the file, or at `offset`.
  std::string_view signature;
  std::string_view extensions;
  std::string_view advice;
  std::size_t offset = 0;
};

constexpr std::string_view as_csv = "Save it as CSV";
constexpr std::string_view as_xyz = "Convert it to extended XYZ, as ASE and OVITO can";
constexpr std::string_view unpack_it = "Unpack it first; only gzip is read as it is";
constexpr std::string_view find_disks = "Find the disks in it first, with trackpy or ImageJ";
constexpr std::string_view as_dump = "Have LAMMPS write a text dump or a data file";

// The first that fits is named.
constexpr auto foreign_formats = std::to_array<Foreign>({
    {"an Excel workbook", "\xD0\xCF\x11\xE0", ".xlsx .xlsm .xls", as_csv},
    {"an OpenDocument spreadsheet", "", ".ods", as_csv},
    {"a NumPy array (npy or npz)", "\x93NUMPY", ".npy .npz",
     "Pass the array to the Python package"},
    {"a zip archive, as Excel's xlsx and NumPy's npz also are", "PK\x03\x04", "", as_csv},
    {"a MATLAB file", "MATLAB ", ".mat", as_csv},
    {"an HDF5 file", "\x89HDF", ".h5 .hdf5 .h5md", as_csv},
    {"a NetCDF file", "CDF\x01", ".nc", as_xyz},
    {"a NetCDF file", "CDF\x02", "", as_xyz},
    {"a Parquet file", "PAR1", ".parquet", as_csv},
    {"an Arrow or Feather file", "ARROW1", ".feather", as_csv},
    {"an SQLite database", "SQLite format", "", as_csv},
    {"a Python pickle", "\x80\x04\x95", ".pkl .pickle", as_csv},
    {"a Python pickle", "\x80\x05\x95", "", as_csv},
    {"an R data file", "X\n\0\0\0"sv, ".rds .rdata .rda", as_csv},
    {"compressed with bzip2", "BZh", "", unpack_it},
    {"compressed with xz",
     "\xFD"
     "7zXZ",
     "", unpack_it},
    {"compressed with zstd", "\x28\xB5\x2F\xFD", "", unpack_it},
    {"a tar archive", "ustar", "", unpack_it, 257},
    {"a PNG image", "\x89PNG", "", find_disks},
    {"a JPEG image", "\xFF\xD8\xFF", "", find_disks},
    {"a TIFF image", "II*\0"sv, ".tif .tiff", find_disks},
    {"a TIFF image", "MM\0*"sv, "", find_disks},
    {"a PDF document", "%PDF", "", as_csv},
    {"a DCD trajectory", "CORD", ".dcd", as_xyz, 4},
    {"a GROMACS XTC trajectory", "\0\0\x07\xCB"sv, ".xtc", as_xyz},
    {"a GROMACS TRR trajectory", "\0\0\x07\xC9"sv, ".trr", as_xyz},
    {"a GROMACS gro file", "", ".gro", as_xyz},
    {"an ASE trajectory", "- of Ulm", "", as_xyz},
    {"a binary LAMMPS dump", "DUMP", "", as_dump, 8},
    {"a LAMMPS restart file", "LammpS RestartT", ".restart", as_dump},
    {"a LAMMPS log", "LAMMPS (", "", as_dump},
    {"a PDB file", "CRYST1", ".pdb", as_xyz},
    {"a PDB file", "ATOM      1", "", as_xyz},
    {"a CIF file", "", ".cif", as_xyz},
    {"an AtomEye CFG file", "Number of particles =", "", as_xyz},
    {"a VTK XML file", "<VTKFile", ".vtu .vtp .vti .pvd", "Save it as legacy VTK in ASCII"},
    {"an XML file, as of HOOMD or TrackMate", "<?xml", ".xml", "Save it as GSD or CSV"},
    {"a JSON file", "[{", ".json", as_csv},
    {"a JSON file", "{\"", "", as_csv},
    {"a Peanut checkpoint", "peanut checkpoint", "", "Give its trajectory instead"},
});

}  // namespace

void refuse_foreign(std::string_view start, const std::string& source) {
  const std::string extension =
      lower_case(std::filesystem::path(without_gzip(source)).extension().string());
  const auto* found = std::ranges::find_if(foreign_formats, [&](const Foreign& format) {
    const std::string_view there = start.substr(std::min(format.offset, start.size()));
    return (!format.signature.empty() && there.starts_with(format.signature)) ||
           std::ranges::count(words_of(format.extensions), extension) > 0;
  });
  if (found == foreign_formats.end()) return;
  throw InputError(fmt::format("{}: this is {}, which Peanut does not read. {}", source,
                               found->name, found->advice));
}

}  // namespace peanut::io
