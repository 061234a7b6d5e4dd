#include "io/gsd.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "io/text.hpp"
#include "peanut/errors.hpp"

namespace peanut::io::gsd {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::size_t name_unit = 64;

struct Header {
  std::uint64_t magic = 0x65DF65DF65DF65DFU;
  std::uint64_t index_offset = 0;
  std::uint64_t index_room = 0;
  std::uint64_t names_offset = 0;
  std::uint64_t name_units = 0;
  // Schema 1.4 and layer 2.0, which HOOMD-blue reads from its version 3 on.
  std::uint32_t schema_version = 0x10004;
  std::uint32_t layer_version = 0x20000;
  std::array<char, 64> application{"peanut"};
  std::array<char, 64> schema{"hoomd"};
  std::array<char, 80> reserved{};
};

struct Entry {
  std::uint64_t frame;
  std::uint64_t rows;
  std::uint64_t offset;
  std::uint32_t width;
  std::uint16_t name;
  Type type;
  std::uint8_t flags;
};

static_assert(sizeof(Header) == 256 && sizeof(Entry) == 32);

template <class Value>
Value load(std::string_view bytes, std::size_t offset) {
  Value value{};
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

template <class Value>
Value load(const Bytes& bytes, std::uint64_t offset) {
  return load<Value>(bytes.read(offset, sizeof(Value)), 0);
}

template <class Value>
std::string stored(const Value& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

/// Calls `use` with a value of the type, if it is one.
template <class Use>
void with_type(Type type, const Use& use) {
  const auto each = [&](auto... zeros) {
    int code = 0;
    ((++code == static_cast<int>(type) ? use(zeros) : void()), ...);
  };
  each(std::uint8_t{}, std::uint16_t{}, std::uint32_t{}, std::uint64_t{}, std::int8_t{},
       std::int16_t{}, std::int32_t{}, std::int64_t{}, float{}, double{}, char{});
}

std::size_t size_of(Type type) {
  std::size_t size = 0;
  with_type(type, [&](auto zero) { size = sizeof zero; });
  return size;
}

bool lies_within(const Bytes& bytes, std::uint64_t offset, std::uint64_t count,
                 std::uint64_t each) {
  return offset <= bytes.size() && (each == 0 || count <= (bytes.size() - offset) / each);
}

std::string up_to_zero(std::string_view text) {
  return std::string(text.substr(0, text.find('\0')));
}

std::vector<std::string> names_in(const Bytes& bytes, const Header& header) {
  std::vector<std::string> names;
  const std::string list = bytes.read(header.names_offset, header.name_units * name_unit);
  std::string_view rest = list;
  while (!rest.empty() && rest.front() != '\0') {
    names.push_back(up_to_zero(rest));
    const std::size_t step = header.layer_version < 0x20000 ? name_unit : names.back().size() + 1;
    rest.remove_prefix(std::min(step, rest.size()));
  }
  return names;
}

}  // namespace

Chunk Chunk::of(std::string name, Type type, std::uint32_t width, std::span<const double> values) {
  Chunk chunk{std::move(name), type, values.size() / width, width};
  with_type(type, [&](auto zero) {
    for (const double value : values) chunk.bytes += stored(static_cast<decltype(zero)>(value));
  });
  return chunk;
}

Chunk Chunk::of(std::string name, std::span<const std::string> texts) {
  const std::size_t width = std::ranges::max_element(texts, {}, &std::string::size)->size() + 1;
  Chunk chunk{std::move(name), Type::i8, texts.size(), static_cast<std::uint32_t>(width)};
  for (const std::string& text : texts)
    chunk.bytes += text + std::string(width - text.size(), '\0');
  return chunk;
}

std::vector<double> Chunk::numbers() const {
  std::vector<double> values;
  with_type(type, [&](auto zero) {
    for (std::size_t at = 0; at < bytes.size(); at += sizeof zero)
      values.push_back(static_cast<double>(load<decltype(zero)>(bytes, at)));
  });
  return values;
}

std::vector<std::string> Chunk::texts() const {
  std::vector<std::string> all;
  for (std::size_t at = 0; at < bytes.size(); at += width)
    all.push_back(up_to_zero(std::string_view(bytes).substr(at, width)));
  return all;
}

Reader::Reader(Bytes bytes, std::string source)
    : bytes_(std::move(bytes)), source_(std::move(source)) {
  constexpr std::string_view cut = "lies past the end of the file, which is cut or damaged";
  if (bytes_.size() < sizeof(Header)) fail(bytes_.size(), "the file ends within its header");
  const auto header = load<Header>(bytes_, 0);
  const std::string schema = up_to_zero({header.schema.data(), header.schema.size()});
  if (schema != "hoomd" || header.schema_version >= 0x30000 || header.layer_version >= 0x30000) {
    fail(0, fmt::format("the schema {} {} in GSD {} is not read; hoomd 1 and 2 in GSD 1 and 2 are",
                        shown(schema), header.schema_version >> 16U, header.layer_version >> 16U));
  }
  if (!lies_within(bytes_, header.names_offset, header.name_units, name_unit))
    fail(header.names_offset, fmt::format("the list of names {}", cut));
  if (!lies_within(bytes_, header.index_offset, header.index_room, sizeof(Entry)))
    fail(header.index_offset, fmt::format("the index {}", cut));
  names_ = names_in(bytes_, header);
  index_offset_ = header.index_offset;
  for (std::uint64_t k = 0; k < header.index_room; ++k) {
    const std::uint64_t place = header.index_offset + k * sizeof(Entry);
    const auto entry = load<Entry>(bytes_, place);
    if (entry.offset == 0) break;
    if (entry.name >= names_.size() || size_of(entry.type) == 0 || entry.flags != 0 ||
        entry.frame >= header.index_room || entry.frame + 1 < frames_)
      fail(place, "an entry of the index is damaged");
    if (!lies_within(bytes_, entry.offset, entry.rows, entry.width * size_of(entry.type))) {
      fail(entry.offset,
           fmt::format("{} of frame {} {}", shown(names_[entry.name]), entry.frame, cut));
    }
    ++entries_;
    frames_ = entry.frame + 1;
  }
}

void Reader::fail(std::uint64_t byte, std::string_view fault) const {
  throw InputError(fmt::format("{}: byte {}: {}", source_, byte, fault));
}

std::optional<Chunk> Reader::find(std::size_t frame, std::string_view name) const {
  const auto entry_at = [&](std::uint64_t k) {
    return load<Entry>(bytes_, index_offset_ + k * sizeof(Entry));
  };
  std::uint64_t end = 0;
  for (std::uint64_t beyond = entries_; end < beyond;) {
    const std::uint64_t middle = end + (beyond - end) / 2;
    entry_at(middle).frame <= frame ? end = middle + 1 : beyond = middle;
  }
  while (end > 0) {
    const Entry entry = entry_at(--end);
    if (entry.frame != frame) break;
    if (entry.name >= names_.size() || names_[entry.name] != name) continue;
    return Chunk{std::string(name), entry.type, entry.rows, entry.width,
                 bytes_.read(entry.offset, entry.rows * entry.width * size_of(entry.type))};
  }
  return {};
}

Placement::Placement(std::span<const Chunk> frame) {
  for (const Chunk& chunk : frame) {
    shapes_.push_back({chunk.name, chunk.type, chunk.rows, chunk.width});
    names_ += chunk.name + '\0';
    frame_bytes_ += chunk.rows * chunk.width * size_of(chunk.type);
  }
  names_.resize((names_.size() / name_unit + 1) * name_unit);
}

std::optional<Placement> Placement::of_file(std::string_view start) {
  if (!is_gsd(start) || start.size() < sizeof(Header)) return {};
  const auto header = load<Header>(start, 0);
  if (!lies_within(Bytes(start), header.names_offset, header.name_units, name_unit)) return {};
  // The first index stays behind the names, even once a larger one has replaced it.
  std::uint64_t place = header.names_offset + header.name_units * name_unit;
  std::vector<Chunk> shapes;
  for (const std::string& name : names_in(Bytes(start), header)) {
    if (!lies_within(Bytes(start), place, 1, sizeof(Entry))) return {};
    const auto entry = load<Entry>(start, place);
    shapes.push_back({name, entry.type, entry.rows, entry.width});
    place += sizeof(Entry);
  }
  return Placement(shapes);
}

// Before frames 0, 1, 2, 4, 8, ... stands an index with room for 1, 2, 4, 8, 16, ... frames.
std::uint64_t Placement::data_offset(std::size_t frame) const {
  const std::uint64_t indexed = 2 * std::bit_ceil(frame + 1) - 1;
  return sizeof(Header) + names_.size() + indexed * shapes_.size() * sizeof(Entry) +
         frame * frame_bytes_;
}

std::string Placement::entries(std::size_t frame) const {
  std::string bytes;
  std::uint64_t offset = data_offset(frame);
  for (std::size_t k = 0; k < shapes_.size(); ++k) {
    const Chunk& shape = shapes_[k];
    bytes += stored(Entry{frame, shape.rows, offset, shape.width, static_cast<std::uint16_t>(k),
                          shape.type, 0});
    offset += shape.rows * shape.width * size_of(shape.type);
  }
  return bytes;
}

std::vector<Patch> Placement::index(std::size_t frames) const {
  const std::size_t room = std::bit_ceil(frames);
  Header header{.index_room = room * shapes_.size(),
                .names_offset = sizeof(Header),
                .name_units = names_.size() / name_unit};
  header.index_offset = data_offset(room / 2) - header.index_room * sizeof(Entry);
  std::string all;
  for (std::size_t frame = 0; frame < frames; ++frame) all += entries(frame);
  all.resize(header.index_room * sizeof(Entry));
  return {{header.index_offset, all}, {0, stored(header) + names_}};
}

std::vector<Patch> Placement::append(std::size_t frame, std::span<const Chunk> chunks) const {
  std::vector<Patch> patches{{data_offset(frame), {}}};
  for (const Chunk& chunk : chunks) patches[0].bytes += chunk.bytes;
  const std::size_t room = std::bit_ceil(frame + 1);
  if (frame == room / 2) {
    std::ranges::move(index(frame + 1), std::back_inserter(patches));
  } else {
    const std::string added = entries(frame);
    patches.push_back({data_offset(room / 2) - (room - frame) * added.size(), added});
  }
  return patches;
}

}  // namespace peanut::io::gsd
