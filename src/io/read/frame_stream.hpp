#pragma once

#include "io/read/parsed_file.hpp"

namespace peanut::io {

/// Every frame of a file, each as read_table would give it, with only a few in memory. A text whose
/// frames cannot be cut apart, such as a table that is sorted by id, is held whole.
class FrameStream {
 public:
  /// Goes through the file once, to count. Throws InputError for a fault that is not one frame's
  /// own.
  FrameStream(std::string path, ReadOptions options);

  [[nodiscard]] std::size_t count() const { return count_; }

  /// Throws InputError for a fault of that frame.
  using Read = std::function<Table()>;
  /// Visits the frames below `end`, in their order.
  void for_each(std::size_t end,
                const std::function<void(std::size_t frame, const Read& read)>& visit) const;

 private:
  /// Hands on the content, unpacked, for as long as `take` returns true.
  void in_parts(const std::function<bool(std::string_view)>& take) const;
  void hold_whole(const InputError& why);

  std::string path_;
  std::string source_;
  ReadOptions options_;
  Bytes bytes_;
  std::size_t count_ = 0;
  /// With neither of these two, the text is read in excerpts.
  std::vector<SeriesEntry> series_;
  std::unique_ptr<const ParsedFile> whole_;
};

}  // namespace peanut::io
