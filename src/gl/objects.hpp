#pragma once

#include <functional>
#include <span>

#include "gl/context.hpp"
#include "gl/handle.hpp"
#include "scene/mesh.hpp"
#include "texels/texels.hpp"

// The GL objects that hold data.
namespace texrender {

/// Gives a 2D texture one level, and leaves it bound.
void allocate_plain(const GlHandle& texture, ivec2 size, int storage, unsigned channels);
/// For `texelFetch`.
void bind_unfiltered(unsigned target, const GlHandle& texture, int unit);

class GpuTexture {
public:
  /// Halves the texels until the driver can take them.
  GpuTexture(const Texels& texels, const DeviceInfo& device);

  void bind(int unit) const;
  /// Empty unless the texels were reduced.
  const std::string& warning() const { return warning_; }

private:
  GlHandle texture_{GlKind::Texture};
  unsigned target_;
  std::string warning_;
};

class GpuSampler {
public:
  GpuSampler(std::array<Wrap, 2> wrap, Filter mag_filter, Filter min_filter);

  void bind(int unit) const;

private:
  GlHandle sampler_{GlKind::Sampler};
};

/// Indices of their own, in place of a mesh's.
class GpuIndices {
public:
  explicit GpuIndices(std::span<const std::uint32_t> indices);

  /// Attaches the indices to the mesh that is bound.
  void bind() const;

private:
  GlHandle buffer_{GlKind::Buffer};
};

class GpuMesh {
public:
  explicit GpuMesh(const Mesh& mesh);

  void bind(const GpuIndices* other_indices = nullptr) const;

private:
  GlHandle vertex_array_{GlKind::VertexArray};
  std::vector<GlHandle> attributes_;
  GpuIndices indices_;
};

/// What the program that is in use feeds back for the first vertices of the mesh that is bound.
std::vector<vec4> capture_vertices(std::size_t count);

/// Whether any sample passes while `draw` runs. It waits for the driver.
bool any_sample_passes(const std::function<void()>& draw);

/// Two floats for each pixel, which can stand in for a target's colour.
class GpuLayer {
public:
  explicit GpuLayer(ivec2 size);

  ivec2 size() const { return size_; }
  void bind(int unit) const;

private:
  friend class GpuTarget;

  ivec2 size_;
  GlHandle texture_{GlKind::Texture};
};

/// A framebuffer of floats.
class GpuTarget {
public:
  struct Format {
    ivec2 size{0};
    int samples = 1;
    bool half_precision = false;
    bool can_pack = false;  ///< For multisampled half floats, on a driver with texture views.

    bool operator==(const Format&) const = default;
  };

  explicit GpuTarget(const Format& format);

  const Format& format() const { return format_; }
  void draw_into(const GpuLayer* layer = nullptr) const;
  /// Later draws write two floats that hold the bits of four halves, if it `can_pack`. See
  /// shaders/common/old_llvmpipe.glsl.
  void draw_packed() const;
  void bind_color(int unit) const;
  /// For a target with one sample: the depths of so many pixels from its corner, bottom row first.
  std::vector<float> read_depths(ivec2 size) const;
  void write_depths(ivec2 size, std::span<const float> depths) const;

private:
  Format format_;
  GlHandle framebuffer_{GlKind::Framebuffer};
  GlHandle color_{GlKind::Texture};
  GlHandle depth_{GlKind::Texture};
  GlHandle packed_;
};

}  // namespace texrender
