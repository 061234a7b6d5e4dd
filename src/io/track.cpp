#include "io/track.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <set>

#include "io/gzip.hpp"
#include "io/paths.hpp"
#include "io/text.hpp"
#include "io/vtk_series.hpp"
#include "io/write/write.hpp"
#include "runtime/interrupt.hpp"

namespace peanut::io {
namespace {

constexpr std::size_t track_block = std::size_t{1} << 16;

/// Less if the file ends sooner.
std::string read_part(std::ifstream& file, std::uint64_t bytes) {
  std::string part(std::min<std::uint64_t>(bytes, track_block), '\0');
  file.read(part.data(), static_cast<std::streamsize>(part.size()));
  part.resize(static_cast<std::size_t>(file.gcount()));
  return part;
}

std::string start_of(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return read_part(file, track_block);
}

void add_stretch(Digest& digest, const std::string& path, std::uint64_t offset,
                 std::uint64_t bytes) {
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(offset));
  for (const std::uint64_t end = digest.bytes + bytes; file && digest.bytes < end;) {
    allow_interrupt();
    digest.add(read_part(file, end - digest.bytes));
  }
}

/// Text, to which a frame adds lines. With gzip each frame is a member of its own.
class TextTrack final : public Track {
 public:
  TextTrack(std::string path, Format format) : Track(std::move(path)), format_(format) {}

  Digest recall(std::size_t frames, const Digest& expected) override {
    Digest digest;
    add_stretch(digest, path(), 0, expected.bytes);
    if (frames == 0 || digest != expected || (format_ != Format::csv && format_ != Format::tsv))
      return digest;
    const std::string start = start_of(path());
    std::string text = start;
    if (is_gzip(start)) {
      unpack(Bytes(start), {}, [&](std::string_view part) {
        text = part;
        return false;
      });
    }
    split(std::string_view(text).substr(0, text.find('\n')), format_ == Format::csv ? ',' : '\t',
          header_);
    return digest;
  }

  void cut(std::size_t /*frames*/, const Digest& kept) override { file().cut(kept.bytes); }

  void append(Table table, std::size_t frame, Digest& digest) override {
    if (table.time && table.box && (format_ == Format::csv || format_ == Format::tsv)) {
      add_constant(table, "lx", table.box->lx);
      add_constant(table, "ly", table.box->ly);
      if (table.origin.x != 0 || table.origin.y != 0) {
        add_constant(table, "origin_x", table.origin.x);
        add_constant(table, "origin_y", table.origin.y);
      }
    }
    // A table that an earlier release began keeps its columns.
    std::erase_if(table.columns, [&](const Column& column) {
      return !header_.empty() && std::ranges::count(header_, column.name) == 0;
    });
    std::string bytes = format_table(table, format_, frame);
    if (names_gzip(path())) bytes = gzip(bytes);
    file().write_at(digest.bytes, bytes);
    digest.add(bytes);
  }

 private:
  static void add_constant(Table& table, const char* name, double value) {
    table.columns.push_back({name, std::vector<double>(table.rows(), value)});
  }

  Format format_;
  Cells header_;
};

/// Its digest covers the frames' data, since the index changes as the file grows.
class GsdTrack final : public Track {
 public:
  using Track::Track;

  Digest recall(std::size_t frames, const Digest& /*expected*/) override {
    Digest digest;
    placement_ = gsd::Placement::of_file(start_of(path()));
    for (std::size_t frame = 0; placement_ && frame < frames; ++frame)
      add_stretch(digest, path(), placement_->data_offset(frame), placement_->frame_bytes());
    return digest;
  }

  void cut(std::size_t frames, const Digest& /*kept*/) override {
    const bool any = frames > 0 && placement_;
    if (any) apply(placement_->index(frames));
    file().cut(any ? placement_->data_offset(frames - 1) + placement_->frame_bytes() : 0);
  }

  void append(Table table, std::size_t frame, Digest& digest) override {
    const std::vector<gsd::Chunk> chunks = hoomd_chunks(table, frame);
    const gsd::Placement placement(chunks);
    if (frame > 0 && placement_ && placement.frame_bytes() != placement_->frame_bytes())
      throw InputError(path() + ": its frames have other columns or types than this run's");
    placement_ = placement;
    const std::vector<gsd::Patch> patches = placement.append(frame, chunks);
    apply(patches);
    digest.add(patches[0].bytes);
  }

 private:
  void apply(const std::vector<gsd::Patch>& patches) const {
    for (const auto& [offset, bytes] : patches) file().write_at(offset, bytes);
  }

  std::optional<gsd::Placement> placement_;
};

/// Its path is that of the index, and its digest covers the frames' files.
class SeriesTrack final : public Track {
 public:
  using Track::Track;

  [[nodiscard]] bool is_taken() const override {
    return Track::is_taken() || std::filesystem::exists(member_path(0));
  }

  [[nodiscard]] std::vector<std::string> members(std::span<const FileUse> named) const override {
    std::vector<std::string> names = names_in(beside(path(), "."));
    for (const FileUse& use : named) names.push_back(target_of(use.path).path.filename());
    std::set<std::string> paths;
    for (const std::string& name : names) {
      const std::string stem = std::filesystem::path(name).stem();
      const std::optional<std::size_t> frame = parse_count(stem.substr(stem.rfind('_') + 1));
      if (frame && member(*frame) == name) paths.insert(member_path(*frame));
    }
    return {paths.begin(), paths.end()};
  }

  Digest recall(std::size_t frames, const Digest& /*expected*/) override {
    Digest digest;
    for (std::size_t frame = 0; frame < frames && std::filesystem::exists(member_path(frame));
         ++frame) {
      const std::string text = read_bytes(member_path(frame));
      digest.add(text);
      Lines lines(text, path());
      const Cells title = lines.next() && lines.next() ? words_of(lines.text()) : Cells{};
      entries_.push_back(
          {member(frame), title.empty() ? 0 : parse_number(title.back()).value_or(0)});
    }
    return digest;
  }

  void cut(std::size_t frames, const Digest& /*kept*/) override {
    entries_.resize(frames);
    write_index();
    std::error_code ignored;
    while (std::filesystem::remove(member_path(frames), ignored)) ++frames;
    remove_abandoned(member_path(frames));
  }

  void append(Table table, std::size_t frame, Digest& digest) override {
    const std::string text = format_table(table, Format::vtk);
    write_file(member_path(frame), text);
    digest.add(text);
    entries_.push_back({member(frame), table.time.value_or(0)});
    write_index();
  }

 private:
  [[nodiscard]] std::string member(std::size_t frame) const {
    return fmt::format("{}_{:06}.vtk", std::filesystem::path(path()).stem().stem().string(), frame);
  }
  [[nodiscard]] std::string member_path(std::size_t frame) const {
    return beside(path(), member(frame));
  }
  void write_index() const {
    const std::string text = format_series(entries_);
    file().write_at(0, text);
    file().cut(text.size());
  }

  std::vector<SeriesEntry> entries_;
};

}  // namespace

bool Track::is_taken() const {
  return std::filesystem::exists(path_) && !std::filesystem::is_empty(path_);
}

void Track::hold() {
  held_ = std::make_unique<HeldFile>(path_, O_WRONLY, "another run is writing it");
}

void Track::require_held() const {
  if (held_->is_held()) return;
  throw Error(path_ + ": was removed, or taken over by another run, and is left as it is");
}

void Track::begin() {
  held_->keep();
  remove_abandoned(path_);
  sync_folder_of(path_);
}

std::unique_ptr<Track> make_trajectory_track(const std::string& path) {
  if (names_vtk_series(path)) return std::make_unique<SeriesTrack>(path);
  const Format format = format_of(path);
  if (format != Format::gsd && format != Format::vtk)
    return std::make_unique<TextTrack>(path, format);
  if (names_gzip(path))
    throw InputError(path + ": a trajectory in GSD or VTK cannot be compressed with gzip");
  if (format == Format::gsd) return std::make_unique<GsdTrack>(path);
  return std::make_unique<SeriesTrack>(path + ".series");
}

std::unique_ptr<Track> make_table_track(const std::string& path) {
  return std::make_unique<TextTrack>(path, Format::csv);
}

}  // namespace peanut::io
