# Puts the font into the program, so that pictures are the same on machines that have none.
set(font_source ${PROJECT_BINARY_DIR}/font/embedded_font.cpp)
file(READ ${PEANUT_FONT} bytes HEX)
string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
file(CONFIGURE OUTPUT ${font_source} @ONLY CONTENT [[
#include "plot/font.hpp"

std::string_view peanut::plot::embedded_font() {
  using namespace std::string_view_literals;
  return "@bytes@"sv;
}
]])
