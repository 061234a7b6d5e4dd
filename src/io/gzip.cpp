#include "io/gzip.hpp"

#include <fmt/format.h>

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>
#include <vector>

#include "io/text.hpp"
#include "peanut/errors.hpp"
#include "runtime/interrupt.hpp"

namespace peanut::io {
namespace {

constexpr int gzip_window = MAX_WBITS + 16;
constexpr std::size_t zlib_block = std::size_t{1} << 17;

using Stream = std::unique_ptr<z_stream, int (*)(z_stream*)>;

/// Runs `step` on the next block of the input, and gives what came out.
template <class Step>
std::string_view pump(z_stream& stream, std::string_view& input, std::vector<char>& block,
                      const Step& step) {
  allow_interrupt();
  const auto offered = static_cast<uInt>(std::min(input.size(), zlib_block));
  stream.next_in = reinterpret_cast<const Bytef*>(input.data());
  stream.avail_in = offered;
  stream.next_out = reinterpret_cast<Bytef*>(block.data());
  stream.avail_out = static_cast<uInt>(block.size());
  step();
  input.remove_prefix(offered - stream.avail_in);
  return {block.data(), block.size() - stream.avail_out};
}

}  // namespace

void unpack(const Bytes& bytes, const std::string& source,
            const std::function<bool(std::string_view)>& take) {
  z_stream state{};
  if (inflateInit2(&state, gzip_window) != Z_OK) throw std::bad_alloc();
  const Stream stream(&state, inflateEnd);
  std::vector<char> block(zlib_block);
  std::string held;
  std::string_view rest;
  std::uint64_t fetched = 0;
  const auto only_zeros_follow = [&] {
    const auto is_zeros = [](std::string_view part) {
      return part.find_first_not_of('\0') == std::string_view::npos;
    };
    bool zeros = is_zeros(rest);
    for (std::uint64_t at = fetched; zeros && at < bytes.size(); at += zlib_block)
      zeros = is_zeros(bytes.read(at, zlib_block));
    return zeros;
  };
  for (;;) {
    if (rest.empty()) {
      rest = held = bytes.read(fetched, zlib_block);
      fetched += held.size();
    }
    int status = Z_OK;
    if (!take(pump(state, rest, block, [&] { status = inflate(&state, Z_NO_FLUSH); }))) return;
    if (status == Z_OK) continue;
    if (status != Z_STREAM_END) {
      throw InputError(fmt::format("{}: byte {}: the gzip data {}", source, fetched - rest.size(),
                                   status == Z_BUF_ERROR ? "is cut short" : "is damaged"));
    }
    // Tape tools pad with zeros.
    if (only_zeros_follow()) return;
    inflateReset(&state);
  }
}

bool names_gzip(std::string_view path) { return lower_case(path).ends_with(".gz"); }

std::string_view without_gzip(std::string_view path) {
  return path.substr(0, path.size() - (names_gzip(path) ? 3 : 0));
}

std::string gzip(std::string_view bytes) {
  constexpr int level = 3;  // digits hardly pack better at the slower levels
  z_stream state{};
  if (deflateInit2(&state, level, Z_DEFLATED, gzip_window, 8, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  const Stream stream(&state, deflateEnd);
  std::vector<char> block(zlib_block);
  std::string packed;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    const int flush = bytes.size() <= zlib_block ? Z_FINISH : Z_NO_FLUSH;
    packed += pump(state, bytes, block, [&] { status = deflate(&state, flush); });
  }
  return packed;
}

std::string gunzip(std::string_view bytes, const std::string& source, std::size_t limit) {
  // Long content is first only counted, so that a small file cannot fill the memory.
  constexpr std::size_t kept_at_first = std::size_t{64} << 20;
  std::string content;
  std::size_t size = 0;
  unpack(Bytes(bytes), source, [&](std::string_view part) {
    size += part.size();
    if (size > limit) {
      throw InputError(fmt::format("{}: unpacks to more than the limit of {:.3g} GiB", source,
                                   static_cast<double>(limit) / (1U << 30U)));
    }
    if (size <= kept_at_first) content += part;
    return true;
  });
  if (size == content.size()) return content;
  content.clear();
  content.reserve(size);
  unpack(Bytes(bytes), source, [&](std::string_view part) {
    content += part;
    return true;
  });
  return content;
}

}  // namespace peanut::io
