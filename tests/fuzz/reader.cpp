// A reader either refuses its input with an InputError, or returns a whole table of finite numbers.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "io/checkpoint.hpp"
#include "io/read.hpp"

#ifndef PEANUT_FORMAT
#define PEANUT_FORMAT "delimited"
#endif

namespace {

using namespace peanut::io;

void read(const std::string& bytes, const ReadOptions& options) {
  const std::string_view format = PEANUT_FORMAT;
  if (format == "checkpoint") {
    // A true checksum lets the input reach the parser behind it.
    Digest digest;
    digest.add(bytes);
    parse_checkpoint(fmt::format("peanut checkpoint 1 {:016x}\n{}", digest.hash, bytes), "in");
    return;
  }
  const std::string start = format == "dump" ? "ITEM: TIMESTEP\n" : "";
  const Table table = parse_table(start + bytes, format == "xyz" ? "in.xyz" : "in", options);
  for (const Column& column : table.columns) {
    const bool finite =
        std::ranges::all_of(column.values, [](double value) { return std::isfinite(value); });
    if (!finite || column.values.size() != table.lines.size()) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const ReadOptions& options : {ReadOptions{.frame = -1}, ReadOptions{{"r", "x", "y"}},
                                     ReadOptions{.type_radius = {{"1", 2}}}}) {
    try {
      read(std::string(data, data + size), options);
    } catch (const peanut::InputError&) {
      continue;
    }
  }
  return 0;
}
