#include <fmt/format.h>

#include "io/gsd.hpp"
#include "io/gzip.hpp"
#include "io/job.hpp"
#include "io/read/excerpts.hpp"

namespace peanut {
namespace io {

/// Every frame of a file, each as read_table would give it. A text whose frames cannot be cut
/// apart, such as a table that is sorted by id, is held whole.
class FrameStream {
 public:
  FrameStream(std::string path, ReadOptions options);

  [[nodiscard]] std::size_t count() const { return count_; }
  void for_each(std::size_t end, const JobFrames::Visit& visit) const;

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

FrameStream::FrameStream(std::string path, ReadOptions options)
    : path_(std::move(path)),
      source_(source_name(path_)),
      options_(std::move(options)),
      bytes_(Bytes::of_path(path_)) {
  if (names_vtk_series(path_)) {
    series_ = parse_series(read_bytes(path_), path_);
    count_ = series_.size();
    return;
  }
  std::string start;
  in_parts([&](std::string_view part) { return (start += part).size() < 8; });
  if (gsd::is_gsd(start)) {
    if (is_gzip(bytes_.read(0, 2))) {
      std::shared_ptr<const File> unpacked = File::scratch();
      in_parts([&](std::string_view part) {
        unpacked->put_at(unpacked->size(), part);
        return true;
      });
      bytes_ = Bytes(std::move(unpacked));
    }
    whole_ = std::make_unique<ParsedFile>(bytes_, source_, options_);
  } else {
    try {
      Excerpts excerpts(
          source_, options_,
          [&](const ParsedFile&, std::size_t begin, std::size_t end) { count_ += end - begin; });
      in_parts([&](std::string_view part) {
        excerpts.add(part);
        return true;
      });
      excerpts.finish();
    } catch (const InputError& why) {
      hold_whole(why);
    }
  }
  if (whole_) count_ = whole_->frames().count;
}

// Only the whole file shows whether an excerpt's fault is real.
void FrameStream::hold_whole(const InputError& why) {
  std::uint64_t size = 0;
  in_parts([&](std::string_view part) { return (size += part.size()) <= largest_file; });
  if (size > largest_file)
    throw InputError(fmt::format("{}. At over {} GiB, it cannot be read whole", why.what(),
                                 largest_file >> 30U));
  std::string text = bytes_.read(0, bytes_.size());
  whole_ = std::make_unique<ParsedFile>(
      is_gzip(text) ? gunzip(text, source_, largest_file) : std::move(text), source_, options_);
}

void FrameStream::in_parts(const std::function<bool(std::string_view)>& take) const {
  if (is_gzip(bytes_.read(0, 2))) return unpack(bytes_, source_, take);
  constexpr std::size_t part = std::size_t{1} << 16;
  for (std::uint64_t at = 0; at < bytes_.size() && take(bytes_.read(at, part));) at += part;
}

void FrameStream::for_each(std::size_t end, const JobFrames::Visit& visit) const {
  std::size_t frame = 0;
  const auto visit_all = [&](const ParsedFile& file, std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last && frame < end; ++index, ++frame)
      visit(frame, [&] { return packed(file.table(index, frame, count_)); });
  };
  if (whole_) return visit_all(*whole_, 0, count_);
  for (; frame < std::min(end, series_.size()); ++frame)
    visit(frame, [&] { return packed(read_member(path_, series_, frame, options_)); });
  if (frame >= end) return;
  Excerpts excerpts(source_, options_, visit_all);
  in_parts([&](std::string_view part) {
    excerpts.add(part);
    return frame < end;
  });
  if (frame < end) excerpts.finish();
  if (frame < end) throw InputError(source_ + ": was changed while it was being read");
}

}  // namespace io

JobFrames::JobFrames(const std::string& path, const JobOptions& given)
    : stream_(std::make_shared<const io::FrameStream>(path, io::read_options(given))) {}

std::size_t JobFrames::count() const { return stream_->count(); }

void JobFrames::for_each(std::size_t end, const Visit& visit) const {
  stream_->for_each(std::min(end, count()), visit);
}

}  // namespace peanut
