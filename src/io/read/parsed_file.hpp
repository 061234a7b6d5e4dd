#pragma once

#include "io/read/formats.hpp"
#include "io/vtk_series.hpp"

namespace peanut::io {

/// A file in any format, or an excerpt of one, whose frames have been found.
class ParsedFile {
 public:
  ParsedFile(std::string bytes, std::string source, ReadOptions options, LineGap gap = {});
  /// Reads only what each frame needs.
  ParsedFile(Bytes gsd_file, std::string source, ReadOptions options);
  ParsedFile(const ParsedFile&) = delete;
  ParsedFile& operator=(const ParsedFile&) = delete;

  [[nodiscard]] const FileFrames& frames() const { return frames_; }
  /// As read_table gives it. In the whole file it is frame `number` of `count`.
  [[nodiscard]] Table table(std::size_t index, std::size_t number, std::size_t count) const;

 private:
  /// If `work` fails on a format that we know of and do not read, says that instead.
  template <class Work>
  auto naming_foreign(const Work& work) const;

  std::string text_;
  std::string start_;
  std::string source_;
  ReadOptions options_;
  FileFrames frames_;
};

/// One frame of a VTK series.
Table read_member(const std::string& series, std::span<const SeriesEntry> entries,
                  std::size_t frame, ReadOptions options);

}  // namespace peanut::io
