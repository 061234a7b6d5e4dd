// A reader either refuses its input with an InputError, or returns a whole table of finite numbers.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "io/checkpoint.hpp"
#include "io/gsd.hpp"
#include "io/gzip.hpp"
#include "io/read/read.hpp"
#include "io/vtk_series.hpp"

#ifndef PEANUT_FORMAT
#define PEANUT_FORMAT "delimited"
#endif

namespace {

using namespace peanut::io;

void read(const std::string& bytes, const ReadOptions& options) {
  const std::string_view format = PEANUT_FORMAT;
  if (format == "checkpoint") {
    // A true checksum lets the input reach the parser behind it.
    peanut::Digest digest;
    digest.add(bytes);
    parse_checkpoint(fmt::format("peanut checkpoint 1 {:016x}\n{}", digest.hash, bytes), "in");
    return;
  }
  if (format == "series") {
    parse_series(bytes, "in");
    return;
  }
  if (format == "gzip") {
    gunzip(bytes, "in", 1U << 20U);
    if (gunzip(gzip(bytes), "in", bytes.size()) != bytes) std::abort();
    return;
  }
  if (format == "gsd" && !gsd::is_gsd(bytes)) return;
  const std::string start = format == "dump"   ? "ITEM: TIMESTEP\n"
                            : format == "data" ? "title\n3 atoms\n1 atom types\n"
                            : format == "vtk"  ? "# vtk DataFile\n"
                                               : "";
  const Table table = parse_table(start + bytes, format == "xyz" ? "in.xyz" : "in", options);
  if (!table.has("x") || !table.has("y")) std::abort();
  for (const Column& column : table.columns) {
    const bool finite =
        std::ranges::all_of(column.values, [](double value) { return std::isfinite(value); });
    if (!finite || column.values.size() != table.lines.size()) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const ReadOptions& options :
       {ReadOptions{{.frame = -1}}, ReadOptions{{.columns = {"r", "x", "y"}}},
        ReadOptions{{.type_radius = {{"1", 2}}, .plane = "xz"}},
        ReadOptions{{}, peanut::Gradient{0, 1, 0, 0}, true, true, /*any_frame=*/true}}) {
    try {
      read(std::string(data, data + size), options);
    } catch (const peanut::InputError&) {
      continue;
    }
  }
  return 0;
}
