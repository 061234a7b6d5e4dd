#pragma once

#include "io/read/parsed_file.hpp"

namespace peanut::io {

/// Cuts a text that comes in parts into excerpts: its first frame, and then a few others. The first
/// frame gives each the title and the columns, so the readers take it as they would the whole file.
class Excerpts {
 public:
  /// Gets the frames from `begin` up to `end` of an excerpt, which are the next ones of the file.
  using Visit = std::function<void(const ParsedFile& excerpt, std::size_t begin, std::size_t end)>;

  /// The options must outlive this.
  Excerpts(std::string source, const ReadOptions& options, Visit visit);

  /// These two throw InputError for a fault, and for a text whose frames cannot be told apart so.
  void add(std::string_view part);
  void finish();

 private:
  /// Parses the first frame with so many pending bytes, and hands on the frames that are whole.
  void take(std::size_t length, bool is_last);

  std::string source_;
  const ReadOptions* options_;
  Visit visit_;
  std::string first_frame_;
  std::string rule_;
  LineGap gap_;
  std::string pending_;
  std::size_t enough_ = std::size_t{1} << 17;
};

}  // namespace peanut::io
