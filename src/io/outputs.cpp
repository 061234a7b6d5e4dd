#include "peanut/outputs.hpp"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <list>

#include "io/gzip.hpp"
#include "io/paths.hpp"
#include "io/side_file.hpp"
#include "io/write/write.hpp"
#include "runtime/memory.hpp"
#include "runtime/signals.hpp"

namespace peanut {
namespace {

auto writer_of(const io::File& file) {
  return [&file](std::string_view part) { file.write(part); };
}

}  // namespace

Vec2 Grid::spacing() const {
  if (columns < 2 || rows < 2) throw InputError("a grid needs at least 2 columns and 2 rows");
  return {(high.x - low.x) / static_cast<double>(columns - 1),
          (high.y - low.y) / static_cast<double>(rows - 1)};
}

std::vector<Vec2> Grid::points() const {
  require_memory(400 * static_cast<double>(columns) * static_cast<double>(rows), "that grid");
  std::vector<Vec2> result;
  result.reserve(columns * rows);
  const Vec2 step = spacing();
  for (std::size_t j = 0; j < rows; ++j) {
    for (std::size_t i = 0; i < columns; ++i) {
      result.push_back(
          {low.x + static_cast<double>(i) * step.x, low.y + static_cast<double>(j) * step.y});
    }
  }
  return result;
}

void Outputs::add(std::string path, std::string bytes) {
  if (io::names_gzip(path)) bytes = io::gzip(bytes);
  pending_.emplace_back(std::move(path),
                        [whole = std::move(bytes)](const auto& take) { take(whole); });
}

void Outputs::add_table(const std::string& path, std::vector<std::string> headings,
                        std::size_t rows,
                        std::function<std::vector<std::string>(std::size_t)> cells) {
  const char* separator = io::format_of(path) == io::Format::tsv ? "\t" : ",";
  pending_.emplace_back(
      path, [=, headings = std::move(headings), cells = std::move(cells)](const auto& take) {
        std::string text = fmt::format("{}\n", fmt::join(headings, separator));
        const auto flush = [&] {
          take(io::names_gzip(path) ? io::gzip(text) : text);
          text.clear();
        };
        for (std::size_t row = 0; row < rows; ++row) {
          if (text.size() > std::size_t{1} << 17) flush();
          std::vector<std::string> line = cells(row);
          if (line.size() != headings.size())
            throw InputError(fmt::format("{}: row {} has {} cells for {} headings", path, row,
                                         line.size(), headings.size()));
          for (std::string& cell : line) cell = io::as_cell(cell);
          text += fmt::format("{}\n", fmt::join(line, separator));
        }
        flush();
      });
}

// A link keeps pointing where it did, and the file behind it is replaced.
void Outputs::replace_files() const {
  const BlockedSignals until_no_temporary_is_left;
  std::list<io::SideFile> temporaries;
  std::list<io::File> replaced;
  std::vector<std::pair<std::filesystem::path, std::string>> targets;
  for (const auto& [path, produce] : pending_) {
    const io::Target target = io::target_of(path);
    if (target.is_stream()) continue;
    if (std::ranges::count(targets, target.path, [](const auto& one) { return one.first; }) > 0)
      throw InputError(path + ": is given to two outputs");
    const io::SideFile& temporary = temporaries.emplace_back(path, io::SideFile::Kind::temporary);
    produce(writer_of(temporary.file()));
    std::error_code absent;
    const std::filesystem::file_status earlier = std::filesystem::status(target.path, absent);
    if (!absent) std::filesystem::permissions(temporary.path(), earlier.permissions(), absent);
    // A run or a study would go on writing to a file without a name.
    if (access(target.path.c_str(), R_OK) == 0 &&
        io::try_lock(replaced.emplace_back(target.path, O_RDONLY, path), io::Sharing::shared) ==
            io::Lock::busy)
      throw InputError(path + ": a run or a study is writing it");
    targets.emplace_back(target.path, temporary.path());
  }
  for (const auto& [target, temporary] : targets) {
    if (rename(temporary.c_str(), target.c_str()) != 0)
      throw Error(io::cannot_write(target, errno));
  }
  for (const auto& [target, temporary] : targets) io::sync_folder_of(target);
}

void Outputs::commit() {
  replace_files();
  for (const auto& [path, produce] : std::exchange(pending_, {})) {
    const io::Target target = io::target_of(path);
    if (target.descriptor) {
      produce(writer_of(io::File(*target.descriptor, path == "-" ? "stdout" : path)));
    } else if (target.is_stream()) {
      produce(writer_of(io::File(path, O_WRONLY | O_APPEND, path)));
    }
  }
}

void Outputs::remove_abandoned(const std::string& path) { io::remove_abandoned(path); }

}  // namespace peanut
