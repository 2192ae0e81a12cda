#include "image/decode.hpp"

#include "image/codecs.hpp"
#include "image/reading.hpp"

namespace texrender {

Image decode_image(ByteView file, Orientation orientation) {
  const std::string_view text = as_text(file);
  if (text.starts_with("\x89PNG")) return decode_png(file, orientation);
  if (text.starts_with("\xFF\xD8\xFF")) return decode_jpeg(file, orientation);
  throw unsupported_image("this kind of file");
}

}  // namespace texrender
