#include "gl/block_decoder.hpp"

#include <epoxy/gl.h>

#include <future>
#include <mutex>

#include "base/error.hpp"
#include "gl/context.hpp"
#include "gl/handle.hpp"

namespace texrender {
namespace {

/// In the order of BlockFormat. The sRGB variants hold the same bytes.
constexpr auto gl_block_formats = std::to_array<GLenum>(
    {GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT,
     GL_COMPRESSED_RED_RGTC1, GL_COMPRESSED_SIGNED_RED_RGTC1, GL_COMPRESSED_RG_RGTC2, GL_COMPRESSED_SIGNED_RG_RGTC2,
     GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT, GL_COMPRESSED_RGBA_BPTC_UNORM});

Image expand_blocks(const Context& context, const Blocks& blocks) {
  const GlHandle texture(GlKind::Texture);
  glBindTexture(GL_TEXTURE_2D, texture.id());
  glCompressedTexImage2D(GL_TEXTURE_2D, 0, gl_block_formats.at(static_cast<std::size_t>(blocks.format)),
                         blocks.width, blocks.height, 0, static_cast<GLsizei>(blocks.bytes.size()),
                         blocks.bytes.data());
  if (glGetError() != GL_NO_ERROR) {
    throw input_error("{} cannot expand this block-compressed image of {}x{}; convert it to PNG",
                      context.info().name, blocks.width, blocks.height);
  }
  const bool is_float = blocks.format == BlockFormat::Bc6 || blocks.format == BlockFormat::Bc6Signed;
  const bool is_signed = blocks.format == BlockFormat::Bc4Signed || blocks.format == BlockFormat::Bc5Signed;
  Image image(blocks.width, blocks.height, blocks.channels, is_float ? SampleType::F32 : SampleType::U8);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glGetTexImage(GL_TEXTURE_2D, 0,
                blocks.channels == 1   ? GL_RED
                : blocks.channels == 3 ? GL_RGB
                                       : GL_RGBA,
                is_float    ? GL_FLOAT
                : is_signed ? GL_BYTE
                            : GL_UNSIGNED_BYTE,
                image.bytes.data());
  check_gl("expanding a block-compressed image");
  // Maps the range [-1, 1] to [0, 1], as other normal maps have it.
  for (std::size_t i = 0; is_signed && i < image.bytes.size(); ++i) image.bytes[i] ^= 128;
  return image;
}

}  // namespace

BlockDecoder block_decoder_on(const std::string& device) {
  struct Shared {
    std::mutex mutex;
    std::unique_ptr<Context> context;
  };
  return [device, shared = std::make_shared<Shared>()](const Blocks& blocks) {
    const std::lock_guard lock(shared->mutex);
    const auto expand = [&] {
      // After a failure the context goes, since it would still be current here.
      auto context = shared->context ? std::move(shared->context) : std::make_unique<Context>(device);
      context->make_current();
      Image image = expand_blocks(*context, blocks);
      context->release();
      shared->context = std::move(context);
      return image;
    };
    // On a new thread, so that the caller's context stays current.
    return std::async(std::launch::async, expand).get();
  };
}

}  // namespace texrender
