#pragma once

#include <memory>
#include <string_view>
#include <vector>

struct FT_FaceRec_;
struct FT_LibraryRec_;

namespace peanut::plot {

/// The pixels of a line of text, from the start of its base line and with y downwards.
struct Lettering {
  struct Dot {
    int x;
    int y;
    double cover;
  };
  std::vector<Dot> dots;
  int width = 0;
};

/// DejaVu Sans, which the build embeds, drawn by FreeType.
class Font {
 public:
  explicit Font(int pixels);
  /// `text` is UTF-8.
  [[nodiscard]] Lettering set(std::string_view text);

 private:
  std::shared_ptr<FT_LibraryRec_> library_;
  FT_FaceRec_* face_ = nullptr;
};

/// The bytes of the font's file.
std::string_view embedded_font();

}  // namespace peanut::plot
