#pragma once

#include "job.hpp"
#include "peanut/case_log.hpp"

namespace peanut::cli {

/// The rows of --summary. They wait on the disk, so that memory does not grow with their number.
class Summary {
 public:
  /// Opens what an earlier call has saved, for a file of so many frames. The arguments must outlive
  /// this.
  Summary(const Arguments& arguments, std::size_t frames);
  Summary(const Summary&) = delete;
  Summary& operator=(const Summary&) = delete;

  [[nodiscard]] bool has(std::size_t frame) const { return entries_[frame].place != 0; }
  /// One past the last frame that it has.
  [[nodiscard]] std::size_t end() const;
  /// Throws InputError unless a saved row is of this input.
  void check(std::size_t frame, const std::string& digest) const;
  /// Only a row with results outlives this process, so a later call tries the others again.
  void add(std::size_t frame, const std::string& digest, const Json& row);
  [[nodiscard]] Json row(std::size_t frame) const { return record(frame).at("row"); }

  /// Writes the table of these frames, whole or not at all.
  void write(std::span<const std::size_t> frames) const;

 private:
  struct Entry {
    bool is_saved = false;
    /// Zero for none, since a log starts with its heading.
    CaseLog::Place place = 0;
  };

  [[nodiscard]] Json record(std::size_t frame) const;
  [[nodiscard]] InputError other_input(std::size_t frame) const;

  const Arguments* arguments_;
  std::vector<Entry> entries_;
  /// Empty if the summary goes to a stream.
  std::optional<CaseLog> saved_;
  CaseLog unsaved_;
};

inline std::string input_name(const Arguments& arguments) {
  return arguments.input == "-" ? "stdin" : arguments.input;
}

}  // namespace peanut::cli
