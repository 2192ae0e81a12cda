#include "gl/objects.hpp"

#include <epoxy/gl.h>

#include "base/error.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

GLint internal_format(const Texels& texels) {
  const Image& image = *texels.levels[0];
  const bool is_grey = image.channels == 1;
  if (image.type == SampleType::U8) return is_grey ? GL_R8 : texels.srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8;
  if (texels.half_precision) return is_grey ? GL_R16F : GL_RGBA16F;
  return is_grey ? GL_R32F : GL_RGBA32F;
}

bool fits(const Image& image, const DeviceInfo& device) {
  constexpr std::size_t most_bytes = std::size_t{1} << 30;  // With its mip levels, under llvmpipe's 2 GB.
  const std::size_t bytes = image.pixel_count() * size_of(image.type) * (image.channels == 1 ? 1 : 4);
  return image.width <= device.max_texture_size && image.height <= device.max_texture_size && bytes <= most_bytes;
}

/// Returns false if there are no elements.
template <class Element>
bool upload_attribute(std::vector<GlHandle>& buffers, GLuint location, const std::vector<Element>& elements) {
  if (elements.empty()) return false;
  glBindBuffer(GL_ARRAY_BUFFER, buffers.emplace_back(GlKind::Buffer).id());
  glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(elements.size() * sizeof(Element)), elements.data(),
               GL_STATIC_DRAW);
  glVertexAttribPointer(location, Element::length(), GL_FLOAT, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(location);
  return true;
}

/// Lets `location` read the buffer that was uploaded last.
void share_attribute(GLuint location, int length) {
  glVertexAttribPointer(location, length, GL_FLOAT, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(location);
}

}  // namespace

void allocate_plain(const GlHandle& texture, ivec2 size, GLint storage, GLenum channels) {
  glBindTexture(GL_TEXTURE_2D, texture.id());
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0);
  glTexImage2D(GL_TEXTURE_2D, 0, storage, size.x, size.y, 0, channels, GL_FLOAT, nullptr);
}

void bind_unfiltered(GLenum target, const GlHandle& texture, int unit) {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindSampler(unit, 0);
  glBindTexture(target, texture.id());
}

GpuTexture::GpuTexture(const Texels& texels, const DeviceInfo& device)
    : target_(texels.layers > 0 ? GL_TEXTURE_2D_ARRAY : GL_TEXTURE_2D) {
  texels.wait();
  std::vector<ImagePtr> levels = texels.levels;
  while (texels.layers == 0 && !fits(*levels[0], device)) {
    if (levels.size() == 1) levels.push_back(std::make_shared<const Image>(halved(*levels[0], texels.srgb)));
    levels.erase(levels.begin());
    warning_ = fmt::format("{}: the image is larger than the driver allows; reduced to {}x{}", texels.name,
                           levels[0]->width, levels[0]->height);
  }
  if (texels.layers > device.max_texture_layers) {
    throw input_error(
        "the shadow maps take {} layers of a texture, but the driver has {}; let fewer lights cast shadows",
        texels.layers, device.max_texture_layers);
  }

  glBindTexture(target_, texture_.id());
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glTexParameteri(target_, GL_TEXTURE_MAX_LEVEL, static_cast<GLint>(levels.size()) - 1);
  const int channels = levels[0]->channels;
  const std::array<GLint, 4> swizzle{GL_RED, channels == 1 ? GL_RED : GL_GREEN, channels == 1 ? GL_RED : GL_BLUE,
                                     texels.uses_alpha ? GL_ALPHA : GL_ONE};
  glTexParameteriv(target_, GL_TEXTURE_SWIZZLE_RGBA, swizzle.data());
  const GLenum format = channels == 1 ? GL_RED : channels == 3 ? GL_RGB : GL_RGBA;
  const GLenum type = levels[0]->type == SampleType::U8 ? GL_UNSIGNED_BYTE : GL_FLOAT;
  for (int level = 0; level < std::ssize(levels); ++level) {
    const Image& image = *levels[level];
    if (texels.layers > 0) {
      glTexImage3D(target_, level, internal_format(texels), image.width, image.height / texels.layers,
                   texels.layers, 0, format, type, image.bytes.data());
    } else {
      glTexImage2D(target_, level, internal_format(texels), image.width, image.height, 0, format, type,
                   image.bytes.data());
    }
  }
  check_gl("loading a texture");
}

void GpuTexture::bind(int unit) const {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(target_, texture_.id());
}

GpuSampler::GpuSampler(std::array<Wrap, 2> wrap, Filter mag_filter, Filter min_filter) {
  constexpr std::array<GLint, 3> wraps{GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
  constexpr std::array<GLint, 6> filters{GL_NEAREST,
                                         GL_LINEAR,
                                         GL_NEAREST_MIPMAP_NEAREST,
                                         GL_LINEAR_MIPMAP_NEAREST,
                                         GL_NEAREST_MIPMAP_LINEAR,
                                         GL_LINEAR_MIPMAP_LINEAR};
  glSamplerParameteri(sampler_.id(), GL_TEXTURE_WRAP_S, wraps[static_cast<int>(wrap[0])]);
  glSamplerParameteri(sampler_.id(), GL_TEXTURE_WRAP_T, wraps[static_cast<int>(wrap[1])]);
  glSamplerParameteri(sampler_.id(), GL_TEXTURE_MAG_FILTER, filters[static_cast<int>(mag_filter)]);
  glSamplerParameteri(sampler_.id(), GL_TEXTURE_MIN_FILTER, filters[static_cast<int>(min_filter)]);
}

void GpuSampler::bind(int unit) const {
  glBindSampler(unit, sampler_.id());
}

GpuIndices::GpuIndices(std::span<const std::uint32_t> indices) {
  // The element binding belongs to whichever mesh is bound, so the data goes in through another.
  glBindBuffer(GL_COPY_WRITE_BUFFER, buffer_.id());
  glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(indices.size_bytes()), indices.data(), GL_STATIC_DRAW);
}

void GpuIndices::bind() const {
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer_.id());
}

GpuMesh::GpuMesh(const Mesh& mesh) : indices_(mesh.indices) {
  glBindVertexArray(vertex_array_.id());
  upload_attribute(attributes_, 0, mesh.positions);
  if (!upload_attribute(attributes_, 6, mesh.rest_positions)) share_attribute(6, 3);
  const bool has_uvs = upload_attribute(attributes_, 3, mesh.uvs);
  if (!upload_attribute(attributes_, 4, mesh.second_uvs) && has_uvs) share_attribute(4, 2);
  upload_attribute(attributes_, 1, mesh.normals);
  upload_attribute(attributes_, 2, mesh.tangents);
  upload_attribute(attributes_, 5, mesh.colors);
  check_gl("loading a mesh");
}

void GpuMesh::bind(const GpuIndices* other_indices) const {
  glBindVertexArray(vertex_array_.id());
  (other_indices != nullptr ? *other_indices : indices_).bind();
  // What stands in for a missing attribute is no part of the vertex array, and a draw may leave it undefined.
  glVertexAttrib4f(1, 0, 0, 1, 0);
  glVertexAttrib4f(2, 1, 0, 0, 1);
  glVertexAttrib4f(3, 0, 0, 0, 0);
  glVertexAttrib4f(4, 0, 0, 0, 0);
  glVertexAttrib4f(5, 1, 1, 1, 1);
}

std::vector<vec4> capture_vertices(std::size_t count) {
  std::vector<vec4> captured(count);
  const auto bytes = static_cast<GLsizeiptr>(count * sizeof(vec4));
  const GlHandle buffer(GlKind::Buffer);
  glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer.id());
  glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, bytes, nullptr, GL_STREAM_READ);
  glEnable(GL_RASTERIZER_DISCARD);
  glBeginTransformFeedback(GL_POINTS);
  glDrawArrays(GL_POINTS, 0, static_cast<GLsizei>(count));
  glEndTransformFeedback();
  glDisable(GL_RASTERIZER_DISCARD);
  glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, bytes, captured.data());
  check_gl("reading vertices back");
  return captured;
}

bool any_sample_passes(const std::function<void()>& draw) {
  const GlHandle query(GlKind::Query);
  glBeginQuery(GL_SAMPLES_PASSED, query.id());
  draw();
  glEndQuery(GL_SAMPLES_PASSED);
  GLuint samples = 0;
  glGetQueryObjectuiv(query.id(), GL_QUERY_RESULT, &samples);
  return samples > 0;
}

GpuLayer::GpuLayer(ivec2 size) : size_(size) {
  allocate_plain(texture_, size, GL_RG32F, GL_RG);
  check_gl("making a layer");
}

void GpuLayer::bind(int unit) const {
  bind_unfiltered(GL_TEXTURE_2D, texture_, unit);
}

GpuTarget::GpuTarget(const Format& format) : format_(format) {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.id());
  const auto attach = [&](const GlHandle& texture, GLenum attachment, GLint storage, GLenum channels) {
    if (format.samples > 1) {
      glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, texture.id());
      (format.can_pack ? glTexStorage2DMultisample : glTexImage2DMultisample)(
          GL_TEXTURE_2D_MULTISAMPLE, format.samples, storage, format.size.x, format.size.y, GL_TRUE);
    } else {
      allocate_plain(texture, format.size, storage, channels);
    }
    glFramebufferTexture(GL_FRAMEBUFFER, attachment, texture.id(), 0);
  };
  attach(color_, GL_COLOR_ATTACHMENT0, format.half_precision ? GL_RGBA16F : GL_RGBA32F, GL_RGBA);
  attach(depth_, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT);
  if (format.can_pack) {
    packed_ = GlHandle(GlKind::Texture);
    glTextureView(packed_.id(), GL_TEXTURE_2D_MULTISAMPLE, color_.id(), GL_RG32F, 0, 1, 0, 1);
  }
  check_gl("making a framebuffer");
  const GLenum status = glCheckFramebufferStatus(GL_FRAMEBUFFER);
  if (status != GL_FRAMEBUFFER_COMPLETE)
    throw machine_error("the driver cannot draw into floats (status {:#x})", status);
}

void GpuTarget::draw_into(const GpuLayer* layer) const {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.id());
  glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, (layer != nullptr ? layer->texture_ : color_).id(), 0);
}

void GpuTarget::draw_packed() const {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.id());
  glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, (format_.can_pack ? packed_ : color_).id(), 0);
}

std::vector<float> GpuTarget::read_depths(ivec2 size) const {
  std::vector<float> depths(static_cast<std::size_t>(size.x) * size.y);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.id());
  glReadPixels(0, 0, size.x, size.y, GL_DEPTH_COMPONENT, GL_FLOAT, depths.data());
  return depths;
}

void GpuTarget::write_depths(ivec2 size, std::span<const float> depths) const {
  glBindTexture(GL_TEXTURE_2D, depth_.id());
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, size.x, size.y, GL_DEPTH_COMPONENT, GL_FLOAT, depths.data());
}

void GpuTarget::bind_color(int unit) const {
  bind_unfiltered(format_.samples > 1 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D, color_, unit);
}

}  // namespace texrender
