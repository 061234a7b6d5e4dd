#pragma once

#include "io/held_file.hpp"
#include "io/table.hpp"
#include "runtime/digest.hpp"

namespace peanut::io {

/// One output of a run, which grows by a frame at a time and can be cut back to any frame.
class Track {
 public:
  explicit Track(std::string path) : path_(std::move(path)) {}
  Track(const Track&) = delete;
  Track& operator=(const Track&) = delete;
  virtual ~Track() = default;

  [[nodiscard]] const std::string& path() const { return path_; }
  /// Whether it would replace anything.
  [[nodiscard]] virtual bool is_taken() const;

  /// The files that it writes besides its own: those that exist, and those among `named`.
  [[nodiscard]] virtual std::vector<std::string> members(std::span<const FileUse> /*named*/) const {
    return {};
  }

  /// Takes up the first frames of an earlier run, and gives their digest. Changes nothing.
  virtual Digest recall(std::size_t frames, const Digest& expected) = 0;

  /// Throws InputError if another run holds it.
  void hold();
  /// Throws Error if the hold has been lost.
  void require_held() const;
  /// Makes a held file stay, and removes the temporary files that a kill has left.
  void begin();
  virtual void cut(std::size_t frames, const Digest& kept) = 0;
  /// The frame is on the disk on return, and `digest` has taken it in.
  virtual void append(Table table, std::size_t frame, Digest& digest) = 0;

 protected:
  [[nodiscard]] const File& file() const { return held_->file(); }

 private:
  std::string path_;
  std::unique_ptr<HeldFile> held_;
};

/// In the format that the path names.
std::unique_ptr<Track> make_trajectory_track(const std::string& path);
/// CSV, whatever the path is.
std::unique_ptr<Track> make_table_track(const std::string& path);

}  // namespace peanut::io
