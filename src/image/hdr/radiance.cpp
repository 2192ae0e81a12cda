// Radiance pictures (Ward, "Real Pixels", Graphics Gems II): three mantissas and a shared exponent to a pixel.
#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

#include "base/parallel.hpp"
#include "base/text.hpp"
#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

/// A sample is mantissa * 2^(exponent - bias).
constexpr int exponent_bias = 136;

/// Only rows of such widths can have each component run-length encoded on its own.
bool allows_planes(int width) {
  return width >= 8 && width < 32768;
}

struct Axis {
  char name = 0;
  bool ascending = false;
  std::int64_t size = 0;
};

/// Reads, say, "-Y 512" from the front of `text`. The name is 0 if that fails.
Axis read_axis(std::string_view& text) {
  const auto skip_spaces = [&] { text.remove_prefix(std::min(text.find_first_not_of(' '), text.size())); };
  skip_spaces();
  if (text.size() < 2 || (text[0] != '+' && text[0] != '-')) return {};
  Axis axis{.name = text[1], .ascending = text[0] == '+'};
  text.remove_prefix(2);
  skip_spaces();
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), axis.size);
  text.remove_prefix(end - text.data());
  return error == std::errc() ? axis : Axis{};
}

/// Returns whether the pixels are CIE XYZ.
bool read_radiance_header(ByteCursor& in) {
  bool is_xyz = false;
  for (std::string_view line = in.until('\n'); !line.empty(); line = in.until('\n')) {
    if (line == "\r") throw damaged_image("Radiance", "its line endings were converted, as if it were text");
    if (!line.starts_with("FORMAT=")) continue;
    is_xyz = line.contains("32-bit_rle_xyze");
    if (!is_xyz && !line.contains("32-bit_rle_rgbe"))
      throw unsupported_image(fmt::format("Radiance with {}", printable(line.substr(0, 40))));
  }
  return is_xyz;
}

/// The matrix of IEC 61966-2-1.
void xyz_to_rgb(float* pixel, int count) {
  for (; count > 0; --count, pixel += 3) {
    const auto [x, y, z] = std::array{pixel[0], pixel[1], pixel[2]};
    pixel[0] = finite_light(3.2406F * x - 1.5372F * y - 0.4986F * z);
    pixel[1] = finite_light(-0.9689F * x + 1.8758F * y + 0.0415F * z);
    pixel[2] = finite_light(0.0557F * x - 0.2040F * y + 1.0570F * z);
  }
}

Error overlong_run() {
  return damaged_image("Radiance", "a run does not fit its row");
}

void read_plane(ByteCursor& in, std::uint8_t* out, int width) {
  for (int x = 0; x < width;) {
    const int code = in.byte();
    const int count = code > 128 ? code - 128 : code;
    if (count == 0 || count > width - x) throw overlong_run();
    if (code > 128) {
      std::memset(out + x, in.byte(), count);
    } else {
      std::memcpy(out + x, in.take(count).data(), count);
    }
    x += count;
  }
}

/// Whole pixels, where (1, 1, 1, n) repeats the one before n times, and 256 times as often if it follows another.
void read_pixels(ByteCursor& in, std::uint8_t* planes, int width) {
  int shift = 0;
  for (int x = 0; x < width;) {
    const ByteView pixel = in.take(4);
    if (pixel[0] != 1 || pixel[1] != 1 || pixel[2] != 1) {
      for (int c = 0; c < 4; ++c) planes[c * width + x] = pixel[c];
      ++x;
      shift = 0;
      continue;
    }
    const int count = pixel[3] << shift;
    if (x == 0 || shift > 8 || count > width - x) throw overlong_run();
    for (int c = 0; c < 4; ++c) std::memset(planes + c * width + x, planes[c * width + x - 1], count);
    x += count;
    shift += 8;
  }
}

/// Fills `planes` with a row's red, green, blue and exponent bytes, one kind after the other.
void read_row(ByteCursor& in, std::uint8_t* planes, int width) {
  const ByteView start = ByteCursor(in).take(4);
  if (!allows_planes(width) || start[0] != 2 || start[1] != 2 || start[2] > 127) {
    read_pixels(in, planes, width);
    return;
  }
  if (static_cast<int>(in.big_endian(4) & 0xFFFF) != width)
    throw damaged_image("Radiance", "a row has a wrong length");
  for (int c = 0; c < 4; ++c) read_plane(in, planes + c * width, width);
}

TEXRENDER_VECTORISED void planes_to_floats(const std::uint8_t* planes, int width, float* rgb) {
#pragma omp simd
  for (int x = 0; x < width; ++x) {
    // The power of two is built from its bits; exponents too small for a float give 0.
    const int biased = planes[3 * width + x] - exponent_bias + 127;
    const float scale = std::bit_cast<float>((biased > 0 ? biased : 0) << 23);
    rgb[3 * x] = finite_light(planes[x] * scale);
    rgb[3 * x + 1] = finite_light(planes[width + x] * scale);
    rgb[3 * x + 2] = finite_light(planes[2 * width + x] * scale);
  }
}

/// Mantissas are rounded to the nearest, to suit readers that add no half step.
std::array<std::uint8_t, 4> to_rgbe(const float* sample) {
  const std::array rgb = {finite_light(sample[0]), finite_light(sample[1]), finite_light(sample[2])};
  const float brightest = std::max({rgb[0], rgb[1], rgb[2]});
  if (brightest < 1e-32F) return {};
  // Adding half of the eighth bit carries into the exponent just when the mantissa would round up to 256.
  const int exponent = static_cast<int>((std::bit_cast<std::uint32_t>(brightest) + (1U << 15)) >> 23) + 2;
  const float twice_scale = std::bit_cast<float>((128 + exponent_bias - exponent) << 23);
  const auto mantissa = [&](int c) {
    return static_cast<std::uint8_t>((static_cast<int>(rgb[c] * twice_scale) + 1) / 2);
  };
  return {mantissa(0), mantissa(1), mantissa(2), static_cast<std::uint8_t>(exponent)};
}

void write_plane(Bytes& file, ByteView plane) {
  constexpr std::size_t shortest_run = 4;
  constexpr std::size_t longest = 127;
  std::size_t written = 0;
  const auto write_literals = [&](std::size_t end) {
    while (written < end) {
      const ByteView literals = plane.subspan(written, std::min(end - written, longest));
      file.push_back(literals.size());
      file.insert(file.end(), literals.begin(), literals.end());
      written += literals.size();
    }
  };
  for (std::size_t x = 0, run = 0; x < plane.size(); x += run) {
    for (run = 1; run < longest && x + run < plane.size() && plane[x + run] == plane[x];) ++run;
    if (run < shortest_run) continue;
    write_literals(x);
    file.push_back(128 + run);
    file.push_back(plane[x]);
    written += run;
  }
  write_literals(plane.size());
}

}  // namespace

Image decode_radiance(ByteView file) {
  ByteCursor in(file, "Radiance");
  const bool is_xyz = read_radiance_header(in);
  std::string_view resolution = in.until('\n');
  const Axis rows = read_axis(resolution);
  const Axis columns = read_axis(resolution);
  const bool transposed = rows.name == 'X';
  const Axis& x_axis = transposed ? rows : columns;
  const Axis& y_axis = transposed ? columns : rows;
  if (x_axis.name != 'X' || y_axis.name != 'Y') throw damaged_image("Radiance", "no size follows its header");
  check_image_size("Radiance", x_axis.size, y_axis.size);

  const int width = static_cast<int>(columns.size);
  const int height = static_cast<int>(rows.size);
  Bytes planes(4 * columns.size);
  // Runs let a small file hold a great many rows, and checking them all costs far less than storing them.
  if (columns.size * rows.size > 4 * std::ssize(file)) {
    ByteCursor trial = in;
    for (int y = 0; y < height; ++y) read_row(trial, planes.data(), width);
  }
  GrowingImage image(width, height, 3, SampleType::F32);
  for (int y = 0; y < height; ++y) {
    read_row(in, planes.data(), width);
    auto* row = reinterpret_cast<float*>(image.add_rows(1));
    planes_to_floats(planes.data(), width, row);
    if (is_xyz) xyz_to_rgb(row, width);
  }
  return reorient(image.finish(),
                  {.transpose = transposed, .flip_x = !x_axis.ascending, .flip_y = y_axis.ascending});
}

Bytes encode_radiance(const Image& image) {
  const std::string header =
      fmt::format("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {} +X {}\n", image.height, image.width);
  const std::size_t width = image.width;
  const bool planar = allows_planes(image.width);
  Bytes file(header.begin(), header.end());
  file.reserve(file.size() + image.height * 4 * (width + width / 64 + 2));
  std::vector<float> rgb(3 * width);
  Bytes rgbe(4 * width);
  for (int y = 0; y < image.height; ++y) {
    flatten_row(image, y, rgb.data());
    for (std::size_t x = 0; x < width; ++x) {
      const auto pixel = to_rgbe(&rgb[3 * x]);
      for (std::size_t c = 0; c < 4; ++c) rgbe[planar ? c * width + x : 4 * x + c] = pixel[c];
    }
    if (!planar) {
      file.insert(file.end(), rgbe.begin(), rgbe.end());
      continue;
    }
    for (const int byte : {2, 2, image.width >> 8, image.width & 255}) file.push_back(byte);
    for (std::size_t c = 0; c < 4; ++c) write_plane(file, ByteView(rgbe).subspan(c * width, width));
  }
  return file;
}

}  // namespace texrender
