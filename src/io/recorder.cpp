#include "io/recorder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "io/paths.hpp"
#include "io/results.hpp"
#include "io/text.hpp"

namespace peanut::io {
namespace {

namespace fs = std::filesystem;

Digest digest_of_start(const std::string& path, std::uint64_t bytes) {
  Digest digest;
  std::ifstream file(path, std::ios::binary);
  std::vector<char> block(std::size_t{1} << 16);
  while (file && digest.bytes < bytes) {
    file.read(block.data(), static_cast<std::streamsize>(
                                std::min<std::uint64_t>(block.size(), bytes - digest.bytes)));
    digest.add({block.data(), static_cast<std::size_t>(file.gcount())});
  }
  return digest;
}

std::string stress_row(const Frame& frame, bool with_header) {
  Table table;
  const auto add = [&](const char* name, double value) {
    table.columns.push_back({name, {value}});
  };
  add("time", frame.snapshot.time);
  if (const auto& bulk = frame.solution.bulk) {
    add("stress_xx", bulk->stress.xx);
    add("stress_xy", bulk->stress.xy);
    if (bulk->effective_viscosity) add("effective_viscosity", *bulk->effective_viscosity);
  } else {
    Stress sum;
    for (const Stress& one : frame.solution.stresslets) sum = {sum.xx + one.xx, sum.xy + one.xy};
    add("sxx", sum.xx);
    add("sxy", sum.xy);
  }
  return format_table(table, Format::csv, with_header ? 0 : 1);
}

void cut(const File& file, const Digest& kept) {
  if (ftruncate(file.descriptor(), static_cast<off_t>(kept.bytes)) != 0) {
    throw Error(
        fmt::format("cannot cut an unfinished frame: {}", std::generic_category().message(errno)));
  }
}

}  // namespace

Recorder::Recorder(RecorderOptions options, std::uint64_t input)
    : options_(std::move(options)),
      format_(format_of(options_.trajectory)),
      checkpoint_path_(options_.trajectory + ".checkpoint"),
      paths_{options_.trajectory},
      checkpoint_{input} {
  if (format_ == Format::vtk)
    throw InputError(options_.trajectory + ": a trajectory is .csv, .tsv, .dump or .xyz");
  if (!options_.stress.empty()) paths_.push_back(options_.stress);
  for (const std::string& path : paths_) {
    if (target_of(path).is_stream())
      throw InputError(path + ": a run needs an ordinary file, so that it can be resumed");
    require_writable(path);
  }
  if (options_.resume && fs::exists(checkpoint_path_)) {
    load_checkpoint();
    return;
  }
  for (const std::string& path : paths_) {
    if (options_.overwrite || !fs::exists(path) || fs::is_empty(path)) continue;
    throw InputError(options_.resume ? fmt::format("{}: there is no checkpoint {} to resume from",
                                                   path, checkpoint_path_)
                                     : path +
                                           ": holds an earlier run. Continue it with --resume, or "
                                           "replace it with --overwrite");
  }
}

void Recorder::load_checkpoint() {
  const Checkpoint stored = parse_checkpoint(read_bytes(checkpoint_path_), checkpoint_path_);
  if (stored.input != checkpoint_.input) {
    throw InputError(checkpoint_path_ + ": the checkpoint belongs to other input or other options");
  }
  if (stored.frames > 0 && (stored.files[1].bytes > 0) != (paths_.size() > 1)) {
    throw InputError(
        checkpoint_path_ +
        ": the checkpoint's run and this one must both have a stress file, or neither");
  }
  for (std::size_t k = 0; k < paths_.size(); ++k) {
    if (digest_of_start(paths_[k], stored.files[k].bytes) == stored.files[k]) continue;
    throw InputError(fmt::format("{}: changed or cut since the checkpoint {} was written",
                                 paths_[k], checkpoint_path_));
  }
  checkpoint_ = stored;
  if (stored.frames > 0) open_files();
}

std::optional<Snapshot> Recorder::resume_from() const {
  return checkpoint_.frames == 0 ? std::nullopt : std::optional(checkpoint_.snapshot);
}

void Recorder::open_files() {
  for (const std::string& path : paths_) {
    files_.push_back(std::make_unique<File>(path, O_WRONLY | O_CREAT | O_APPEND, path));
    if (flock(files_.back()->descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      throw InputError(path + ": another run is writing it");
    }
    sync_folder_of(path);
  }
  if (checkpoint_.frames == 0) write_file(checkpoint_path_, format_checkpoint(checkpoint_));
  for (std::size_t k = 0; k < files_.size(); ++k) cut(*files_[k], checkpoint_.files[k]);
}

void Recorder::record(const Frame& frame, const Problem& problem) {
  if (files_.empty()) open_files();
  Table table = frame_table(frame, problem);
  table.ids = options_.ids;
  table.types = options_.types;
  const std::array texts{format_table(table, format_, checkpoint_.frames),
                         stress_row(frame, checkpoint_.frames == 0)};
  Checkpoint next{checkpoint_.input, checkpoint_.frames + 1,
                  checkpoint_.converged && frame.converged, checkpoint_.files, frame.snapshot};
  try {
    for (std::size_t k = 0; k < files_.size(); ++k) {
      files_[k]->write(texts[k]);
      next.files[k].add(texts[k]);
    }
    write_file(checkpoint_path_, format_checkpoint(next));
  } catch (const Error& error) {
    for (std::size_t k = 0; k < files_.size(); ++k) cut(*files_[k], checkpoint_.files[k]);
    throw Error(fmt::format("{}. The {} frames so far are kept; continue with --resume",
                            error.what(), checkpoint_.frames));
  }
  checkpoint_ = std::move(next);
}

}  // namespace peanut::io
