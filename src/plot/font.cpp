#include "plot/font.hpp"

#include <ft2build.h>
#include FT_FREETYPE_H

#include <bit>

#include "peanut/errors.hpp"

namespace peanut::plot {
namespace {

void require_drawn(FT_Error status) {
  if (status != 0) throw Error("FreeType cannot draw the picture's font");
}

char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const int ones = std::countl_one(lead);
  char32_t code = lead & (0x7FU >> ones);
  text.remove_prefix(1);
  for (int k = 1; k < ones && !text.empty(); ++k, text.remove_prefix(1))
    code = code << 6U | (static_cast<unsigned char>(text.front()) & 0x3FU);
  return code;
}

}  // namespace

Font::Font(int pixels) {
  FT_Library library = nullptr;
  require_drawn(FT_Init_FreeType(&library));
  library_.reset(library, FT_Done_FreeType);  // which frees its faces too
  const std::string_view file = embedded_font();
  require_drawn(FT_New_Memory_Face(library, reinterpret_cast<const FT_Byte*>(file.data()),
                                   static_cast<FT_Long>(file.size()), 0, &face_));
  require_drawn(FT_Set_Pixel_Sizes(face_, 0, pixels));
}

Lettering Font::set(std::string_view text) {
  Lettering lettering;
  while (!text.empty()) {
    require_drawn(FT_Load_Char(face_, take_character(text), FT_LOAD_RENDER | FT_LOAD_TARGET_LIGHT));
    const FT_GlyphSlotRec& glyph = *face_->glyph;
    for (int j = 0; j < static_cast<int>(glyph.bitmap.rows); ++j) {
      for (int i = 0; i < static_cast<int>(glyph.bitmap.width); ++i) {
        lettering.dots.push_back({lettering.width + glyph.bitmap_left + i, j - glyph.bitmap_top,
                                  glyph.bitmap.buffer[j * glyph.bitmap.pitch + i] / 255.0});
      }
    }
    lettering.width += static_cast<int>(glyph.advance.x / 64);
  }
  return lettering;
}

}  // namespace peanut::plot
