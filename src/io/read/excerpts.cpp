#include "io/read/excerpts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace peanut::io {
namespace {

/// Up to a late blank line, which may end a frame, or else up to the last sure line end.
std::size_t whole_lines(std::string_view text) {
  for (const std::string_view blank : {"\n\n", "\n\r\n"}) {
    const std::size_t at = text.rfind(blank);
    if (at != std::string_view::npos && at > text.size() / 2) return at + blank.size();
  }
  const std::size_t feed = text.rfind('\n');
  return (feed != std::string_view::npos ? feed : text.rfind('\r', text.size() - 2)) + 1;
}

/// The bytes up to the end of a line.
std::size_t length_through(std::string_view text, LineGap gap, std::size_t line) {
  Lines lines(text, {}, gap);
  while (lines.number() < line && lines.next()) continue;
  return text.size() - lines.rest().size();
}

}  // namespace

Excerpts::Excerpts(std::string source, const ReadOptions& options, Visit visit)
    : source_(std::move(source)), options_(&options), visit_(std::move(visit)) {}

void Excerpts::add(std::string_view part) {
  pending_ += part;
  if (pending_.size() < enough_) return;
  if (pending_.size() > largest_file)
    throw InputError(fmt::format("{}: a frame is larger than the limit of {} GiB", source_,
                                 largest_file >> 30U));
  if (pending_.find('\0') != std::string::npos)
    throw InputError(source_ + ": only text in UTF-8 is read a frame at a time");
  const std::size_t length = whole_lines(pending_);
  if (pending_.size() - length > std::max(longest_line, length))
    throw InputError(
        fmt::format("{}: a line is longer than the limit of {} MiB", source_, longest_line >> 20U));
  try {
    if (length > 0) take(length, false);
  } catch (const CutShort&) {
    return;  // the next part tells
  }
}

void Excerpts::finish() { take(pending_.size(), true); }

void Excerpts::take(std::size_t length, bool is_last) {
  const std::string text = first_frame_ + pending_.substr(0, length);
  const ParsedFile excerpt(text, source_, *options_, gap_);
  const FileFrames& frames = excerpt.frames();
  const bool is_first = first_frame_.empty();
  if (is_first && is_last) return visit_(excerpt, 0, frames.count);
  // The last frame may go on in the next part.
  if (!is_last && frames.count < 3) {
    enough_ = 2 * pending_.size();
    return;
  }
  if (frames.last_lines.empty() ||
      (!is_first && (frames.rule != rule_ || frames.last_lines[0] != gap_.after)))
    throw InputError(
        source_ + ": its frames do not follow each other in a way that can be read one at a time");
  visit_(excerpt, is_first ? 0 : 1, frames.count - (is_last ? 0 : 1));
  if (is_last) return;
  const std::size_t last_line = frames.last_lines[frames.count - 2];
  pending_.erase(0, length_through(text, gap_, last_line) - first_frame_.size());
  if (is_first) first_frame_ = text.substr(0, length_through(text, {}, frames.last_lines[0]));
  gap_ = {frames.last_lines[0], last_line - frames.last_lines[0]};
  rule_ = frames.rule;
}

}  // namespace peanut::io
