#include <fmt/format.h>

#include "io/checkpoint.hpp"
#include "io/paths.hpp"
#include "io/results.hpp"
#include "io/text.hpp"
#include "io/track.hpp"
#include "peanut/recorded_run.hpp"

namespace peanut {

std::vector<FileUse> RunFiles::uses() const {
  return {{trajectory, "the trajectory", FileUse::Kind::trajectory},
          {stress, "the stress table"},
          {contacts, "the table of contacts"},
          {bodies, "the table of bodies"}};
}

class RecordedRun::Recorder {
 public:
  Recorder(RunFiles files, DiskFile start, Schedule schedule, Options options);

  void run(const std::function<void(const Frame&)>& on_frame);
  [[nodiscard]] Status status() const {
    return {checkpoint_.frames, checkpoint_.snapshot.time, checkpoint_.converged, note_};
  }

 private:
  void require_free() const;
  void load_checkpoint();
  void open_tracks();
  void cut_tracks();
  void record(const Frame& frame);

  RunFiles files_;
  DiskFile start_;
  Schedule schedule_;
  Options options_;
  std::string checkpoint_path_;
  io::Checkpoint checkpoint_;
  /// By their place among the checkpoint's files.
  std::map<std::size_t, std::unique_ptr<io::Track>> tracks_;
  /// As it was found, or empty.
  std::string stored_text_;
  std::string note_;
  bool is_open_ = false;
};

RecordedRun::Recorder::Recorder(RunFiles files, DiskFile start, Schedule schedule, Options options)
    : files_(std::move(files)),
      start_(std::move(start)),
      schedule_(std::move(schedule)),
      options_(std::move(options)),
      checkpoint_path_(io::checkpoint_path_of(files_.trajectory)),
      checkpoint_{
          .input = io::fingerprint(start_.disks, start_.problem, schedule_, options_, start_.ids),
          .settings =
              io::settings_of(start_.problem, schedule_, options_, start_.types, start_.origin)} {
  if (files_.trajectory.empty()) throw InputError("a run's files need a path for the trajectory");
  if (!files_.contacts.empty() && schedule_.contact_gap == 0)
    throw InputError("the table of contacts needs --contact-gap");
  if (!files_.bodies.empty() && start_.problem.bodies.empty())
    throw InputError("the table of bodies needs rigid bodies");
  for (const std::size_t labels : {start_.ids.size(), start_.types.size()}) {
    if (labels != 0 && labels != start_.disks.size())
      throw InputError("the ids and types must be one per disk");
  }
  const std::vector<FileUse> uses = files_.uses();
  for (std::size_t k = 0; k < uses.size(); ++k) {
    if (!uses[k].path.empty())
      tracks_[k] = (k == 0 ? io::make_trajectory_track : io::make_table_track)(uses[k].path);
  }
  for (const auto& [k, track] : tracks_) {
    if (io::target_of(track->path()).is_stream())
      throw InputError(track->path() + ": a run needs an ordinary file, so that it can be resumed");
    io::require_writable(track->path());
  }
  io::require_distinct(uses);
  if (files_.resume && std::filesystem::exists(checkpoint_path_)) {
    load_checkpoint();
  } else {
    require_free();
  }
}

void RecordedRun::Recorder::require_free() const {
  for (const auto& [k, track] : tracks_) {
    if (files_.overwrite || !track->is_taken()) continue;
    throw InputError(files_.resume ? fmt::format("{}: there is no checkpoint {} to resume from",
                                                 track->path(), checkpoint_path_)
                                   : track->path() +
                                         ": holds an earlier run. Continue it with --resume, or "
                                         "replace it with --overwrite");
  }
}

void RecordedRun::Recorder::load_checkpoint() {
  stored_text_ = io::read_bytes(checkpoint_path_);
  io::Checkpoint stored = io::parse_checkpoint(stored_text_, checkpoint_path_);
  const std::string foreign =
      checkpoint_path_ + ": the checkpoint belongs to other input or other options";
  if (stored.input != checkpoint_.input) throw InputError(foreign);
  if (const auto name = io::first_difference(stored.settings, checkpoint_.settings);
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

void RecordedRun::Recorder::run(const std::function<void(const Frame&)>& on_frame) {
  schedule_.resume = checkpoint_.frames == 0 ? std::nullopt : std::optional(checkpoint_.snapshot);
  simulate(start_.disks, start_.problem, schedule_, options_, [&](const Frame& frame) {
    record(frame);
    on_frame(frame);
  });
}

void RecordedRun::Recorder::open_tracks() {
  for (const auto& [k, track] : tracks_) track->hold();
  // Another run may have come and gone since this one looked.
  if (stored_text_.empty()) {
    require_free();
  } else if (io::read_bytes(checkpoint_path_) != stored_text_) {
    throw InputError(checkpoint_path_ + ": another run has just changed it. Resume again");
  }
  for (const auto& [k, track] : tracks_) track->begin();
  io::remove_abandoned(checkpoint_path_);
  is_open_ = true;
  if (checkpoint_.frames == 0) io::write_file(checkpoint_path_, io::format_checkpoint(checkpoint_));
  cut_tracks();
}

void RecordedRun::Recorder::cut_tracks() {
  for (const auto& [k, track] : tracks_) track->require_held();
  for (const auto& [k, track] : tracks_) track->cut(checkpoint_.frames, checkpoint_.files[k]);
}

void RecordedRun::Recorder::record(const Frame& frame) {
  if (!is_open_) open_tracks();
  for (const auto& [k, track] : tracks_) track->require_held();
  std::array tables{
      io::frame_table(frame, start_.problem, schedule_), io::stress_table(frame, schedule_),
      io::contact_table(frame, start_.ids, options_.walls), io::body_table(frame, start_.problem)};
  tables[0].ids = start_.ids;
  tables[0].types = start_.types;
  tables[0].origin = start_.origin;
  tables[0].take_walls(options_.walls);
  if (options_.box) tables[0].first_tilt = options_.box->tilt;
  io::Checkpoint next{
      checkpoint_.input, checkpoint_.frames + 1, checkpoint_.converged && frame.converged,
      checkpoint_.files, frame.snapshot,         checkpoint_.settings};
  try {
    for (const auto& [k, track] : tracks_)
      track->append(std::move(tables[k]), checkpoint_.frames, next.files[k]);
    io::write_file(checkpoint_path_, io::format_checkpoint(next));
  } catch (const Error& error) {
    cut_tracks();
    throw Error(fmt::format("{}. The {} frames so far are kept; continue with --resume",
                            error.what(), checkpoint_.frames));
  }
  checkpoint_ = std::move(next);
}

RecordedRun::RecordedRun(RunFiles files, DiskFile start, Schedule schedule, Options options)
    : recorder_(std::make_unique<Recorder>(std::move(files), std::move(start), std::move(schedule),
                                           std::move(options))) {}

RecordedRun::~RecordedRun() = default;

void RecordedRun::run(const std::function<void(const Frame&)>& on_frame) {
  recorder_->run(on_frame);
}

RecordedRun::Status RecordedRun::status() const { return recorder_->status(); }

}  // namespace peanut
