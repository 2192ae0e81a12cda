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

template <class Element>
void upload_attribute(std::vector<GlHandle>& buffers, GLuint location, const std::vector<Element>& elements,
                      const vec4& otherwise) {
  if (elements.empty()) {
    glVertexAttrib4f(location, otherwise.x, otherwise.y, otherwise.z, otherwise.w);
    return;
  }
  glBindBuffer(GL_ARRAY_BUFFER, buffers.emplace_back(GlKind::Buffer).id());
  glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(elements.size() * sizeof(Element)), elements.data(),
               GL_STATIC_DRAW);
  glVertexAttribPointer(location, Element::length(), GL_FLOAT, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(location);
}

}  // namespace

GpuTexture::GpuTexture(const Texels& texels, const DeviceInfo& device)
    : target_(texels.layers > 0 ? GL_TEXTURE_2D_ARRAY : GL_TEXTURE_2D) {
  std::vector<ImagePtr> levels = texels.levels;
  while (texels.layers == 0 && !fits(*levels[0], device)) {
    if (levels.size() == 1) levels.push_back(std::make_shared<const Image>(halved(*levels[0], texels.srgb)));
    levels.erase(levels.begin());
    warning_ = fmt::format("{}: the image is larger than the driver allows; reduced to {}x{}", texels.name,
                           levels[0]->width, levels[0]->height);
  }
  if (texels.layers > device.max_texture_layers) {
    throw input_error("the lights need {} shadow maps, but the driver holds {}; let fewer cast shadows",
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
  upload_attribute(attributes_, 0, mesh.positions, {0, 0, 0, 1});
  upload_attribute(attributes_, 1, mesh.normals, {0, 0, 1, 0});
  upload_attribute(attributes_, 2, mesh.tangents, {1, 0, 0, 1});
  upload_attribute(attributes_, 3, mesh.uvs, vec4(0));
  upload_attribute(attributes_, 4, mesh.second_uvs.empty() ? mesh.uvs : mesh.second_uvs, vec4(0));
  upload_attribute(attributes_, 5, mesh.colors, vec4(1));
  check_gl("loading a mesh");
}

void GpuMesh::bind(const GpuIndices* other_indices) const {
  glBindVertexArray(vertex_array_.id());
  (other_indices != nullptr ? *other_indices : indices_).bind();
}

GpuTarget::GpuTarget(const Format& format) : format_(format) {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.id());
  const auto attach = [&](const GlHandle& texture, GLenum attachment, GLint storage, GLenum channels) {
    if (format.samples > 1) {
      glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, texture.id());
      glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, format.samples, storage, format.size.x, format.size.y,
                              GL_TRUE);
    } else {
      glBindTexture(GL_TEXTURE_2D, texture.id());
      glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0);
      glTexImage2D(GL_TEXTURE_2D, 0, storage, format.size.x, format.size.y, 0, channels, GL_FLOAT, nullptr);
    }
    glFramebufferTexture(GL_FRAMEBUFFER, attachment, texture.id(), 0);
  };
  attach(color_, GL_COLOR_ATTACHMENT0, format.half_precision ? GL_RGBA16F : GL_RGBA32F, GL_RGBA);
  attach(depth_, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT);
  check_gl("making a framebuffer");
  const GLenum status = glCheckFramebufferStatus(GL_FRAMEBUFFER);
  if (status != GL_FRAMEBUFFER_COMPLETE)
    throw machine_error("the driver cannot draw into floats (status {:#x})", status);
}

void GpuTarget::draw_into() const {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.id());
}

void GpuTarget::bind_color(int unit) const {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindSampler(unit, 0);
  glBindTexture(format_.samples > 1 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D, color_.id());
}

}  // namespace texrender
