#pragma once

#include <future>
#include <map>

#include "gl/objects.hpp"
#include "gl/program.hpp"
#include "shading/shader.hpp"

namespace texrender {

enum class TargetSlot { Picture, Multisampled, Scratch };

/// The GL context and everything that lives in it. A texture or a mesh stays for as long as its source does, so
/// the bounds of the cache of sources hold here too.
class Gpu {
public:
  explicit Gpu(std::string device);
  ~Gpu();

  /// Starts opening the context on another thread, since that takes as long as reading most scenes.
  void open_soon();
  /// Waits for the context and makes it current. Call this before the functions below.
  const DeviceInfo& device();
  /// Whether the driver has 4x multisampling with the standard sample positions.
  bool can_multisample();
  const Detours& detours() const { return detours_; }

  /// The shader's program, with further macros. A PEELED program reads its layer, and a program for hits reads
  /// their rows, from the texture unit after its images.
  const Program& program(const Shader& shader, const std::vector<Macro>& macros = {});
  void bind_images(const Shader& shader);
  /// With the program that is in use.
  void draw_fullscreen();
  const GpuTexture& texture(const TexelsPtr& texels);
  const GpuMesh& mesh(const MeshPtr& mesh);
  /// Each `slot` keeps the target that was last asked of it.
  const GpuTarget& target(TargetSlot slot, const GpuTarget::Format& format);
  const GpuLayer& layer(int number, ivec2 size);

  /// Frees what has lost its source. Nothing returned above may be in use.
  void collect_garbage();
  /// Frees the programs that have lain idle longest, if there are many. Those of the last frame stay.
  void begin_frame();
  std::size_t program_count() const { return programs_.size(); }

private:
  template <class Object>
  using BySource = std::map<std::weak_ptr<const void>, Object, std::owner_less<>>;

  struct CachedProgram {
    Program program;
    std::uint64_t last_frame = 0;
  };

  std::string wanted_device_;
  std::shared_future<std::shared_ptr<Context>> context_;  ///< First, so that it outlives the objects in it.
  bool is_ready_ = false;
  std::optional<bool> can_multisample_;
  Detours detours_;
  GlHandle no_vertices_;
  std::optional<UniformTable> uniform_table_;
  std::uint64_t frame_ = 0;
  std::map<ShaderText, CachedProgram> programs_;
  BySource<GpuTexture> textures_;
  BySource<GpuMesh> meshes_;
  std::map<std::tuple<Wrap, Wrap, Filter, Filter>, GpuSampler> samplers_;
  std::map<TargetSlot, GpuTarget> targets_;
  std::map<int, GpuLayer> layers_;
};

}  // namespace texrender
