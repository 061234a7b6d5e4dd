// The finished cases of a study; docs/studies.md gives the format.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>

#include "peanut/export.hpp"

namespace peanut {

namespace io {
class File;
class HeldFile;
}  // namespace io

/// A file that grows by one line of JSON for each case. It is held from the start, and nothing
/// is written before the first new case.
class PEANUT_API CaseLog {
 public:
  /// What all cases share. The keys name it in messages.
  using Input = std::map<std::string, std::string>;
  enum class Earlier { check, trust, replace };
  /// Where a case stands in the file.
  using Place = std::uint64_t;
  using Visit = std::function<void(Place, std::string_view json)>;

  /// Where the cases behind a table are saved. Empty if the table goes to a pipe or a device.
  [[nodiscard]] static std::string path_for(const std::string& table);

  /// One that is gone with this process.
  CaseLog();
  /// Visits the cases that `path` holds. Throws InputError if they are damaged, in use, or from
  /// other input; `way_out` then ends the message.
  CaseLog(std::string path, Input input, Earlier earlier, const std::string& way_out,
          const Visit& visit);
  ~CaseLog();

  /// The case is on the disk on return. Throws Error, and changes nothing, if another program has
  /// changed the file.
  Place add(std::string_view json);
  [[nodiscard]] std::string read(Place place) const;

 private:
  [[nodiscard]] const io::File& file() const;

  std::string path_;
  Input input_;
  std::unique_ptr<io::HeldFile> held_;
  std::unique_ptr<io::File> scratch_;
  /// Of the last whole line that counts.
  Place end_ = 0;
  /// The file's size, and its last bytes, as this object left them.
  std::uint64_t size_ = 0;
  std::string tail_;
};

}  // namespace peanut
