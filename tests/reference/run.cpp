#include "reference/run.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <stdexcept>

#include "base/file_writer.hpp"
#include "image/encode.hpp"
#include "job/job.hpp"
#include "reference/scene_json.hpp"

namespace texrender::reference {
namespace {

#ifdef TEXRENDER_SANITIZE
constexpr int usual_scene_count = 4;
#else
constexpr int usual_scene_count = 100;
#endif

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

unsigned long number_in(const char* name, unsigned long otherwise) {
  const std::string text = variable(name);
  if (text.find_first_not_of("0123456789") != std::string::npos)
    throw std::invalid_argument(std::string(name) + " must be a whole number");
  return text.empty() ? otherwise : std::stoul(text);
}

Session& session() {
  // Never destroyed: the driver may be gone by the time that statics are.
  static auto* const shared = new Session({});
  return *shared;
}

std::uint8_t srgb_byte(double linear) {
  const double value = linear > 0 ? std::min(linear, 1.0) : 0;
  return std::lround(255 * (value <= 0.0031308 ? 12.92 * value : 1.055 * std::pow(value, 1 / 2.4) - 0.055));
}

void keep_file(const std::string& name, ByteView contents) {
  const std::string folder = variable("TEXRENDER_KEEP");
  if (!folder.empty()) write_file(folder + "/" + name, contents);
}

}  // namespace

std::uint32_t first_seed() {
  return number_in("TEXRENDER_SEED", 1);
}

int scene_count() {
  return static_cast<int>(number_in("TEXRENDER_SCENES", usual_scene_count));
}

Picture draw(const Scene& scene) {
  const Image image = Job(session(), "scene", scene_json(scene)).render_frame(0, ImageFormat::Exr);
  if (ivec2(image.width, image.height) != scene.size || image.type != SampleType::F32 || image.channels < 3)
    throw std::runtime_error("the picture is not linear RGB of the scene's size");
  Picture picture(scene.size);
  for (const ivec2 pixel : pixels_of(scene.size)) {
    const float* rgb = image.row<float>(pixel.y) + pixel.x * image.channels;
    picture[pixel] = {rgb[0], rgb[1], rgb[2]};
  }
  return picture;
}

void keep(const std::string& name, const Scene& scene) {
  keep_file(name + ".json", as_bytes(scene_json(scene) + "\n"));
}

void keep(const std::string& name, const Picture& picture) {
  Image image(picture.size().x, picture.size().y, 3);
  for (const ivec2 pixel : pixels_of(picture.size())) {
    for (int c = 0; c < 3; ++c) image.row(pixel.y)[3 * pixel.x + c] = srgb_byte(picture[pixel][c]);
  }
  keep_file(name + ".png", encode_image(image, ImageFormat::Png));
}

}  // namespace texrender::reference
