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

}  // namespace

void require_distinct(const RecorderOptions& options, std::vector<FileUse> others) {
  const std::unique_ptr<Track> trajectory = make_trajectory_track(options.trajectory);
  others.insert(others.end(), {{trajectory->path(), "the trajectory"},
                               {options.stress, "the stress table"},
                               {options.contacts, "the table of contacts"},
                               {options.bodies, "the table of bodies"},
                               {checkpoint_path_of(options.trajectory),
                                "the checkpoint of " + options.trajectory}});
  for (const std::string& member : trajectory->members(others))
    others.push_back({member, "a frame of " + options.trajectory});
  require_distinct(others);
}

Recorder::Recorder(RecorderOptions options, std::span<const Disk> disks, const Problem& problem,
                   const Schedule& schedule, const Options& solver)
    : options_(std::move(options)),
      checkpoint_path_(checkpoint_path_of(options_.trajectory)),
      checkpoint_{
          .input = fingerprint(disks, problem, schedule, solver, options_.ids),
          .settings = settings_of(problem, schedule, solver, options_.types, options_.origin)} {
  tracks_[0] = make_trajectory_track(options_.trajectory);
  if (!options_.stress.empty()) tracks_[1] = make_table_track(options_.stress);
  if (!options_.contacts.empty()) tracks_[2] = make_table_track(options_.contacts);
  if (!options_.bodies.empty()) tracks_[3] = make_table_track(options_.bodies);
  for (const auto& [k, track] : tracks_) {
    if (target_of(track->path()).is_stream())
      throw InputError(track->path() + ": a run needs an ordinary file, so that it can be resumed");
    require_writable(track->path());
  }
  require_distinct(options_);
  if (options_.resume && std::filesystem::exists(checkpoint_path_)) {
    load_checkpoint();
  } else {
    require_free();
  }
}

void Recorder::require_free() const {
  for (const auto& [k, track] : tracks_) {
    if (options_.overwrite || !track->is_taken()) continue;
    throw InputError(options_.resume ? fmt::format("{}: there is no checkpoint {} to resume from",
                                                   track->path(), checkpoint_path_)
                                     : track->path() +
                                           ": holds an earlier run. Continue it with --resume, or "
                                           "replace it with --overwrite");
  }
}

void Recorder::load_checkpoint() {
  stored_text_ = read_bytes(checkpoint_path_);
  Checkpoint stored = parse_checkpoint(stored_text_, checkpoint_path_);
  const std::string foreign =
      checkpoint_path_ + ": the checkpoint belongs to other input or other options";
  if (stored.input != checkpoint_.input) throw InputError(foreign);
  if (const auto name = first_difference(stored.settings, checkpoint_.settings);
      name && stored.knows_settings)
    throw InputError(fmt::format("{}: {} differs", foreign, *name));
  if (!stored.knows_settings) {
    stored.settings = checkpoint_.settings;
    note_ = checkpoint_path_ +
            " is from an earlier release, which did not record the choice of network, expert "
            "parameters, functions, types or the cell's origin. This run goes on with its own.";
  }
  for (const auto& [k, name] :
       {std::pair(1, "stress"), std::pair(2, "contacts"), std::pair(3, "bodies")}) {
    if (stored.frames == 0 || (stored.files[k].bytes > 0) == tracks_.contains(k)) continue;
    throw InputError(
        fmt::format("{}: the checkpoint's run and this one must both have a {} file, or neither",
                    checkpoint_path_, name));
  }
  for (const auto& [k, track] : tracks_) {
    if (track->recall(stored.frames, stored.files[k]) == stored.files[k]) continue;
    throw InputError(fmt::format("{}: changed or cut since the checkpoint {} was written",
                                 track->path(), checkpoint_path_));
  }
  checkpoint_ = stored;
  if (stored.frames > 0) open_tracks();
}

std::optional<Snapshot> Recorder::resume_from() const {
  return checkpoint_.frames == 0 ? std::nullopt : std::optional(checkpoint_.snapshot);
}

void Recorder::open_tracks() {
  for (const auto& [k, track] : tracks_) track->hold();
  // Another run may have come and gone since this one looked.
  if (stored_text_.empty()) {
    require_free();
  } else if (read_bytes(checkpoint_path_) != stored_text_) {
    throw InputError(checkpoint_path_ + ": another run has just changed it. Resume again");
  }
  for (const auto& [k, track] : tracks_) track->begin();
  remove_abandoned(checkpoint_path_);
  is_open_ = true;
  if (checkpoint_.frames == 0) write_file(checkpoint_path_, format_checkpoint(checkpoint_));
  cut_tracks();
}

void Recorder::cut_tracks() {
  for (const auto& [k, track] : tracks_) track->require_held();
  for (const auto& [k, track] : tracks_) track->cut(checkpoint_.frames, checkpoint_.files[k]);
}

void Recorder::record(const Frame& frame, const Problem& problem, const Schedule& schedule) {
  if (!is_open_) open_tracks();
  for (const auto& [k, track] : tracks_) track->require_held();
  std::array tables{frame_table(frame, problem, schedule), stress_table(frame, schedule),
                    contact_table(frame, options_.ids, options_.walls), body_table(frame, problem)};
  tables[0].ids = options_.ids;
  tables[0].types = options_.types;
  tables[0].origin = options_.origin;
  tables[0].take_walls(options_.walls);
  if (options_.box) tables[0].first_tilt = options_.box->tilt;
  Checkpoint next{
      checkpoint_.input, checkpoint_.frames + 1, checkpoint_.converged && frame.converged,
      checkpoint_.files, frame.snapshot,         checkpoint_.settings};
  try {
    for (const auto& [k, track] : tracks_)
      track->append(std::move(tables[k]), checkpoint_.frames, next.files[k]);
    write_file(checkpoint_path_, format_checkpoint(next));
  } catch (const Error& error) {
    cut_tracks();
    throw Error(fmt::format("{}. The {} frames so far are kept; continue with --resume",
                            error.what(), checkpoint_.frames));
  }
  checkpoint_ = std::move(next);
}

}  // namespace peanut::io
