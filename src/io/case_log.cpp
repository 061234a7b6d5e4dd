#include "peanut/case_log.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "io/held_file.hpp"
#include "io/json.hpp"
#include "io/named_values.hpp"
#include "io/paths.hpp"
#include "io/text.hpp"

namespace peanut {
namespace {

constexpr std::string_view cases_mark = "peanut cases ";
constexpr std::string_view cases_heading = "peanut cases 1\n";
constexpr std::size_t hash_width = 17;

std::string sealed(std::string_view json) {
  return fmt::format("{} {}\n", io::checksum_of(json), json);
}

std::string_view content_of(std::string_view line) {
  return line.size() > hash_width ? line.substr(hash_width, line.size() - hash_width - 1) : "";
}

std::string json_of(const CaseLog::Input& input) {
  return io::Json(input).dump(-1, ' ', false, io::Json::error_handler_t::replace);
}

/// With its line end, unless the file stops within it.
std::string line_at(const io::File& file, CaseLog::Place place) {
  for (std::size_t count = 4096;; count *= 2) {
    std::string text = file.read_at(place, count);
    const std::size_t end = text.find('\n');
    if (end != std::string::npos) return text.substr(0, end + 1);
    if (text.size() < count || place == 0) return text;
  }
}

std::string tail_of(const io::File& file, std::uint64_t size) {
  const std::uint64_t count = std::min<std::uint64_t>(size, 4096);
  return file.read_at(size - count, count);
}

/// Empty for anything but an object of texts.
CaseLog::Input input_of(std::string_view json) {
  try {
    return io::Json::parse(json).get<CaseLog::Input>();
  } catch (const io::Json::exception&) {
    return {};
  }
}

}  // namespace

std::string CaseLog::path_for(const std::string& table) {
  return table.empty() || io::target_of(table).is_stream() ? "" : table + ".cases";
}

CaseLog::CaseLog() = default;
CaseLog::~CaseLog() = default;

const io::File& CaseLog::file() const { return held_ ? held_->file() : *scratch_; }

CaseLog::CaseLog(std::string path, Input input, Earlier earlier, const std::string& way_out,
                 const Visit& visit)
    : path_(std::move(path)), input_(std::move(input)) {
  if (io::target_of(path_).is_stream()) throw InputError(path_ + ": saved cases need a real file");
  io::require_writable(path_);
  // Where locks do not reach across machines, a line that is appended still replaces no other.
  held_ = std::make_unique<io::HeldFile>(path_, O_RDWR | O_APPEND, "is in use by another study");
  io::remove_abandoned(path_);
  size_ = file().size();
  tail_ = tail_of(file(), size_);
  const std::string first = line_at(file(), 0);
  const auto refuse = [&](const std::string& fault) {
    return InputError(fmt::format("{}: {}. {}", path_, fault, way_out));
  };
  if (!first.starts_with(cases_mark) && !cases_heading.starts_with(first))
    throw InputError(path_ + ": is no file of saved cases. Move it away, or choose another name");
  if (earlier == Earlier::replace || !first.ends_with('\n')) return;
  if (first != cases_heading) throw refuse("is damaged, or comes from a later version of Peanut");
  Place place = first.size();
  // A last line without its end was cut by a kill, and its case is run again.
  std::string line;
  for (std::size_t number = 2; (line = line_at(file(), place)).ends_with('\n');
       ++number, place += line.size()) {
    const std::string_view json = content_of(line);
    if (sealed(json) != line) throw refuse(fmt::format("line {} is damaged", number));
    if (number > 2) {
      visit(place, json);
      end_ = place + line.size();
    } else if (earlier == Earlier::check) {
      const auto name = io::first_difference(input_of(json_of(input_)), input_of(json));
      if (name) throw refuse(fmt::format("holds cases from other input: {} differs", *name));
    }
  }
}

CaseLog::Place CaseLog::add(std::string_view json) {
  const std::string head = end_ == 0 ? std::string(cases_heading) + sealed(json_of(input_)) : "";
  const std::string text = head + sealed(json);
  if (held_) {
    if (!held_->is_held() || file().size() != size_ || tail_of(file(), size_) != tail_) {
      throw Error(path_ +
                  ": was changed or removed while in use by this study, and is left as it is. "
                  "Repeat the call when nothing else uses it");
    }
    if (size_ > end_) file().cut(end_);
    file().write(text);
    if (end_ == 0) io::sync_folder_of(held_->path());
    size_ = end_ + text.size();
    tail_ = tail_of(file(), size_);
  } else {
    if (!scratch_) scratch_ = io::File::scratch();
    scratch_->put_at(end_, text);
  }
  return std::exchange(end_, end_ + text.size()) + head.size();
}

std::string CaseLog::read(Place place) const {
  return std::string(content_of(line_at(file(), place)));
}

}  // namespace peanut
