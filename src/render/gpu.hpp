#pragma once

#include <future>
#include <map>

#include "gl/objects.hpp"
#include "gl/program.hpp"
#include "shading/shader.hpp"

namespace texrender {

/// The GL context and everything that lives in it. A texture or a mesh stays for as long as its source does, so
/// the bounds of the cache of sources hold here too.
class Gpu {
public:
  explicit Gpu(std::string device);
  ~Gpu();

  /// Starts opening the context on another thread, since that takes as long as reading most scenes.
  void open_soon();
  /// Waits for the context and makes it current. The functions below need that.
  const DeviceInfo& device();
  /// Whether the driver has 4x multisampling with the standard sample positions.
  bool can_multisample();

  Program& program(const ShaderText& text, const Shader& user_of_it);
  /// A program that runs the file of shaders/ on every pixel.
  Program& fullscreen_program(const char* fragment_file, const std::string& header);
  void draw_fullscreen();
  const GpuTexture& texture(const TexelsPtr& texels);
  const GpuSampler& sampler(const Binding& binding);
  const GpuMesh& mesh(const MeshPtr& mesh);
  /// Each `slot` keeps the target that was last asked of it.
  const GpuTarget& target(int slot, const GpuTarget::Format& format);

  /// Frees what has lost its source. Nothing returned above may be in use.
  void collect_garbage();

private:
  template <class Object>
  using BySource = std::map<std::weak_ptr<const void>, Object, std::owner_less<>>;

  std::string wanted_device_;
  std::shared_future<std::shared_ptr<Context>> context_;  ///< First, so that it outlives the objects in it.
  bool is_ready_ = false;
  std::optional<bool> can_multisample_;
  GlHandle no_vertices_;
  std::map<ShaderText, Program> programs_;
  BySource<GpuTexture> textures_;
  BySource<GpuMesh> meshes_;
  std::map<std::tuple<Wrap, Wrap, Filter, Filter>, GpuSampler> samplers_;
  std::map<int, GpuTarget> targets_;
};

}  // namespace texrender
