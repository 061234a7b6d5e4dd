#include "io/case_log.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "io/digest.hpp"
#include "io/paths.hpp"
#include "io/text.hpp"

namespace peanut::io {
namespace {

constexpr std::string_view cases_mark = "peanut cases ";
constexpr std::size_t hash_width = 17;

std::string sealed(std::string_view json) {
  Digest digest;
  digest.add(json);
  return fmt::format("{:016x} {}\n", digest.hash, json);
}

std::string_view content_of(std::string_view line) {
  return line.size() > hash_width ? line.substr(hash_width, line.size() - hash_width - 1) : "";
}

std::string json_of(const CaseLog::Input& input) {
  return nlohmann::json(input).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

/// The name of the first entry that one of them lacks or has otherwise.
std::optional<std::string> difference(const nlohmann::json& one, const nlohmann::json& other) {
  for (const auto& [a, b] : {std::pair(&one, &other), std::pair(&other, &one)}) {
    for (const auto& [name, value] : a->items()) {
      if (!b->contains(name) || b->at(name) != value) return name;
    }
  }
  return {};
}

}  // namespace

CaseLog::CaseLog(std::string path, Input input, Earlier earlier, const std::string& way_out,
                 const Visit& visit)
    : path_(std::move(path)), input_(std::move(input)) {
  if (target_of(path_).is_stream()) throw InputError(path_ + ": saved cases need a real file");
  require_writable(path_);
  if (access(path_.c_str(), F_OK) != 0) return;
  open();
  const std::string first = line_at(0);
  const auto refuse = [&](const std::string& fault) {
    return InputError(fmt::format("{}: {}. {}", path_, fault, way_out));
  };
  const std::string ours = fmt::format("{}{}\n", cases_mark, version);
  if (!first.starts_with(cases_mark) && !ours.starts_with(first))
    throw InputError(path_ + ": is no file of saved cases. Move it away, or choose another name");
  if (earlier == Earlier::replace || !first.ends_with('\n')) return;
  if (first != ours) throw refuse("is damaged, or comes from a later version of Peanut");
  Place place = first.size();
  // A last line without its end was cut by a kill, and its case is run again.
  std::string line;
  for (std::size_t number = 2; (line = line_at(place)).ends_with('\n');
       ++number, place += line.size()) {
    const std::string_view json = content_of(line);
    if (sealed(json) != line) throw refuse(fmt::format("line {} is damaged", number));
    if (number > 2) {
      visit(place, json);
      end_ = place + line.size();
    } else if (earlier == Earlier::check) {
      const auto name = difference(nlohmann::json::parse(json_of(input_)),
                                   nlohmann::json::parse(json, nullptr, false));
      if (name) throw refuse(fmt::format("holds cases from other input: {} differs", *name));
    }
  }
}

void CaseLog::open() {
  file_ = path_.empty() ? File::scratch() : std::make_unique<File>(path_, O_RDWR | O_CREAT, path_);
  // Forked workers do not inherit this kind of lock, so none outlives a killed run. A file system
  // without locks gives another error.
  struct flock whole {};
  whole.l_type = F_WRLCK;
  if (fcntl(file_->descriptor(), F_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES))
    throw InputError(path_ + ": is in use by another process");
}

CaseLog::Place CaseLog::add(std::string_view json) {
  if (!file_) open();
  const std::string head =
      end_ == 0 ? fmt::format("{}{}\n{}", cases_mark, version, sealed(json_of(input_))) : "";
  const std::string text = head + sealed(json);
  if (file_->size() > end_) file_->cut(end_);
  path_.empty() ? file_->put_at(end_, text) : file_->write_at(end_, text);
  if (end_ == 0 && !path_.empty()) sync_folder_of(path_);
  return std::exchange(end_, end_ + text.size()) + head.size();
}

std::string CaseLog::read(Place place) const { return std::string(content_of(line_at(place))); }

std::string CaseLog::line_at(Place place) const {
  for (std::size_t count = 4096;; count *= 2) {
    std::string text = file_->read_at(place, count);
    const std::size_t end = text.find('\n');
    if (end != std::string::npos) return text.substr(0, end + 1);
    if (text.size() < count || place == 0) return text;
  }
}

}  // namespace peanut::io
