#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/bytes.hpp"

namespace peanut::io {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// Whether the path ends in .gz.
bool names_gzip(std::string_view path);
/// The path without that ending.
std::string_view without_gzip(std::string_view path);

/// One gzip member. Members that follow each other make one file.
std::string gzip(std::string_view bytes);

/// Hands the content to `take` in parts, for as long as that returns true. Throws InputError for
/// damage.
void unpack(const Bytes& bytes, const std::string& source,
            const std::function<bool(std::string_view)>& take);

/// Throws InputError for damage, or if the content is longer than `limit`.
std::string gunzip(std::string_view bytes, const std::string& source, std::size_t limit);

}  // namespace peanut::io
