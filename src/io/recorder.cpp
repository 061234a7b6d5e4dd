#include "io/recorder.hpp"

#include <fmt/format.h>

#include <climits>
#include <filesystem>

#include "io/paths.hpp"
#include "io/results.hpp"
#include "io/text.hpp"

namespace peanut::io {
namespace {

/// A name that leaves no room for the ending is cut, and told from others by its hash.
std::string checkpoint_path_of(const std::string& trajectory) {
  const std::string name = std::filesystem::path(trajectory).filename();
  if ((name + ".checkpoint").size() <= NAME_MAX) return trajectory + ".checkpoint";
  Digest digest;
  digest.add(name);
  return beside(trajectory, fmt::format("{}-{:016x}.checkpoint", name.substr(0, 200), digest.hash));
}

Table stress_table(const Frame& frame) {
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
  return table;
}

}  // namespace

Recorder::Recorder(RecorderOptions options, std::uint64_t input)
    : options_(std::move(options)),
      checkpoint_path_(checkpoint_path_of(options_.trajectory)),
      checkpoint_{input} {
  tracks_.push_back(make_trajectory_track(options_.trajectory));
  if (!options_.stress.empty()) tracks_.push_back(make_table_track(options_.stress));
  for (const auto& track : tracks_) {
    if (target_of(track->path()).is_stream())
      throw InputError(track->path() + ": a run needs an ordinary file, so that it can be resumed");
    require_writable(track->path());
  }
  if (options_.resume && std::filesystem::exists(checkpoint_path_)) {
    load_checkpoint();
    return;
  }
  for (const auto& track : tracks_) {
    if (options_.overwrite || !track->is_taken()) continue;
    throw InputError(options_.resume ? fmt::format("{}: there is no checkpoint {} to resume from",
                                                   track->path(), checkpoint_path_)
                                     : track->path() +
                                           ": holds an earlier run. Continue it with --resume, or "
                                           "replace it with --overwrite");
  }
}

void Recorder::load_checkpoint() {
  const Checkpoint stored = parse_checkpoint(read_bytes(checkpoint_path_), checkpoint_path_);
  if (stored.input != checkpoint_.input) {
    throw InputError(checkpoint_path_ + ": the checkpoint belongs to other input or other options");
  }
  if (stored.frames > 0 && (stored.files[1].bytes > 0) != (tracks_.size() > 1)) {
    throw InputError(
        checkpoint_path_ +
        ": the checkpoint's run and this one must both have a stress file, or neither");
  }
  for (std::size_t k = 0; k < tracks_.size(); ++k) {
    if (tracks_[k]->recall(stored.frames, stored.files[k]) == stored.files[k]) continue;
    throw InputError(fmt::format("{}: changed or cut since the checkpoint {} was written",
                                 tracks_[k]->path(), checkpoint_path_));
  }
  checkpoint_ = stored;
  if (stored.frames > 0) open_tracks();
}

std::optional<Snapshot> Recorder::resume_from() const {
  return checkpoint_.frames == 0 ? std::nullopt : std::optional(checkpoint_.snapshot);
}

void Recorder::open_tracks() {
  for (const auto& track : tracks_) track->open();
  is_open_ = true;
  if (checkpoint_.frames == 0) write_file(checkpoint_path_, format_checkpoint(checkpoint_));
  cut_tracks();
}

void Recorder::cut_tracks() {
  for (std::size_t k = 0; k < tracks_.size(); ++k)
    tracks_[k]->cut(checkpoint_.frames, checkpoint_.files[k]);
}

void Recorder::record(const Frame& frame, const Problem& problem) {
  if (!is_open_) open_tracks();
  std::array tables{frame_table(frame, problem), stress_table(frame)};
  tables[0].ids = options_.ids;
  tables[0].types = options_.types;
  tables[0].origin = options_.origin;
  if (options_.box) tables[0].first_tilt = options_.box->tilt;
  Checkpoint next{checkpoint_.input, checkpoint_.frames + 1,
                  checkpoint_.converged && frame.converged, checkpoint_.files, frame.snapshot};
  try {
    for (std::size_t k = 0; k < tracks_.size(); ++k)
      tracks_[k]->append(std::move(tables[k]), checkpoint_.frames, next.files[k]);
    write_file(checkpoint_path_, format_checkpoint(next));
  } catch (const Error& error) {
    cut_tracks();
    throw Error(fmt::format("{}. The {} frames so far are kept; continue with --resume",
                            error.what(), checkpoint_.frames));
  }
  checkpoint_ = std::move(next);
}

}  // namespace peanut::io
