#include <fmt/format.h>

#include "io/bytes.hpp"
#include "io/checkpoint.hpp"
#include "io/paths.hpp"
#include "io/results.hpp"
#include "io/track.hpp"
#include "peanut/recorded_run.hpp"

namespace peanut {
namespace io {
namespace {

/// Its arguments must outlive it. It changes nothing of a new run's files until the first frame.
class Recorder {
 public:
  Recorder(const RunFiles& files, const DiskFile& start, const Schedule& schedule,
           const Options& options);

  void run(const std::function<void(const Frame&)>& on_frame);
  [[nodiscard]] RunStatus status() const {
    return {checkpoint_.frames, checkpoint_.snapshot.time, checkpoint_.converged, note_};
  }

 private:
  void require_free() const;
  void load_checkpoint();
  void open_tracks();
  void cut_tracks();
  void record(const Frame& frame);

  const RunFiles& files_;
  const DiskFile& start_;
  Schedule schedule_;
  const Options& options_;
  std::string checkpoint_path_;
  Checkpoint checkpoint_;
  /// By their place among the checkpoint's files.
  std::map<std::size_t, std::unique_ptr<Track>> tracks_;
  /// As it was found, or empty.
  std::string stored_text_;
  std::string note_;
  bool is_open_ = false;
};

Recorder::Recorder(const RunFiles& files, const DiskFile& start, const Schedule& schedule,
                   const Options& options)
    : files_(files),
      start_(start),
      schedule_(schedule),
      options_(options),
      checkpoint_path_(checkpoint_path_of(files.trajectory)),
      checkpoint_{.input = fingerprint(start, schedule, options),
                  .settings = settings_of(start, schedule, options)} {
  if (files_.trajectory.empty()) throw InputError("a run's files need a path for the trajectory");
  if (!files_.contacts.empty() && schedule_.contact_gap == 0)
    throw InputError("the table of contacts needs --contact-gap, or in Python contact_gap");
  if (!files_.bodies.empty() && start_.problem.bodies.empty())
    throw InputError("the table of bodies needs rigid bodies");
  for (const std::size_t labels : {start_.ids.size(), start_.types.size()}) {
    if (labels != 0 && labels != start_.disks.size())
      throw InputError("the ids and types must be one per disk");
  }
  const std::vector<FileUse> uses = files_.uses();
  for (std::size_t k = 0; k < uses.size(); ++k) {
    if (!uses[k].path.empty())
      tracks_[k] = (k == 0 ? make_trajectory_track : make_table_track)(uses[k].path);
  }
  for (const auto& [k, track] : tracks_) {
    if (target_of(track->path()).is_stream())
      throw InputError(track->path() + ": a run needs an ordinary file, so that it can be resumed");
    require_writable(track->path());
  }
  require_distinct(uses);
  if (files_.resume && std::filesystem::exists(checkpoint_path_)) {
    load_checkpoint();
  } else {
    require_free();
  }
}

void Recorder::require_free() const {
  for (const auto& [k, track] : tracks_) {
    if (files_.overwrite || !track->is_taken()) continue;
    throw InputError(files_.resume ? fmt::format("{}: there is no checkpoint {} to resume from",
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

void Recorder::run(const std::function<void(const Frame&)>& on_frame) {
  schedule_.resume = checkpoint_.frames == 0 ? std::nullopt : std::optional(checkpoint_.snapshot);
  simulate(start_.disks, start_.problem, schedule_, options_, [&](const Frame& frame) {
    record(frame);
    if (on_frame) on_frame(frame);
  });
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

void Recorder::record(const Frame& frame) {
  if (!is_open_) open_tracks();
  for (const auto& [k, track] : tracks_) track->require_held();
  std::array tables{frame_table(frame, start_, schedule_, options_), stress_table(frame, schedule_),
                    contact_table(frame, start_.ids, options_.walls),
                    body_table(frame, start_.problem)};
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

}  // namespace
}  // namespace io

std::vector<FileUse> RunFiles::uses() const {
  return {{trajectory, "the trajectory", FileUse::Kind::trajectory},
          {stress, "the stress table"},
          {contacts, "the table of contacts"},
          {bodies, "the table of bodies"}};
}

void record_run(const RunFiles& files, const DiskFile& start, const Schedule& schedule,
                const Options& options, const std::function<void(const RunStatus&)>& on_start,
                const std::function<void(const Frame&)>& on_frame) {
  io::Recorder recorder(files, start, schedule, options);
  if (on_start) on_start(recorder.status());
  recorder.run(on_frame);
}

}  // namespace peanut
