// GSD's file layer, after its specification: named arrays in frames, found through an index.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/bytes.hpp"

namespace peanut::io::gsd {

enum class Type : std::uint8_t { u8 = 1, u16, u32, u64, i8, i16, i32, i64, f32, f64, text };

/// Where our own logged values go: per disk, and per frame.
inline constexpr std::string_view disk_log = "log/particles/peanut/";
inline constexpr std::string_view frame_log = "log/peanut/";
inline constexpr double log_version = 1;
/// The log holds a checksum of these, which tells whether it still belongs to them.
inline constexpr std::array checked_chunks{"configuration/box", "particles/position",
                                           "particles/diameter", "particles/velocity"};

inline bool is_gsd(std::string_view bytes) {
  return bytes.starts_with("\xDF\x65\xDF\x65\xDF\x65\xDF\x65");
}

/// HOOMD's JSON for the shape of a type. It is apart from the readers, which compile without JSON.
struct TypeShape {
  std::optional<std::string> kind;
  double diameter = 0;
};

TypeShape parse_type_shape(const std::string& text);

struct Chunk {
  std::string name;
  Type type;
  std::uint64_t rows;
  std::uint32_t width;
  std::string bytes{};

  /// From numbers, row by row.
  static Chunk of(std::string name, Type type, std::uint32_t width, std::span<const double> values);
  /// A padded row for each text.
  static Chunk of(std::string name, std::span<const std::string> texts);

  [[nodiscard]] std::vector<double> numbers() const;
  [[nodiscard]] std::vector<std::string> texts() const;
};

class Reader {
 public:
  /// Throws InputError, with the byte, for a cut or damaged file.
  Reader(Bytes bytes, std::string source);

  [[nodiscard]] std::size_t frames() const { return frames_; }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::optional<Chunk> find(std::size_t frame, std::string_view name) const;

 private:
  [[noreturn]] void fail(std::uint64_t byte, std::string_view fault) const;

  Bytes bytes_;
  std::string source_;
  std::vector<std::string> names_;
  std::uint64_t index_offset_ = 0;
  /// They ascend by frame.
  std::uint64_t entries_ = 0;
  std::size_t frames_ = 0;
};

struct Patch {
  std::uint64_t offset;
  std::string bytes;
};

/// Places every byte of a file whose frames all have the same chunks, so that it can grow by a
/// frame or be cut back to one. The index doubles when it is full.
class Placement {
 public:
  explicit Placement(std::span<const Chunk> frame);
  /// That of a file that we began, from its first bytes.
  static std::optional<Placement> of_file(std::string_view start);

  [[nodiscard]] std::uint64_t frame_bytes() const { return frame_bytes_; }
  [[nodiscard]] std::uint64_t data_offset(std::size_t frame) const;
  /// In this order they leave a whole file at every moment.
  [[nodiscard]] std::vector<Patch> append(std::size_t frame, std::span<const Chunk> chunks) const;
  /// The index and the header of a file with just these frames.
  [[nodiscard]] std::vector<Patch> index(std::size_t frames) const;

 private:
  [[nodiscard]] std::string entries(std::size_t frame) const;

  std::vector<Chunk> shapes_;
  std::string names_;
  std::uint64_t frame_bytes_ = 0;
};

}  // namespace peanut::io::gsd
