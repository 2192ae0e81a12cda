#pragma once

#include <any>

#include "render/context.hpp"
#include "render/passes/passes.hpp"
#include "shading/shader.hpp"

namespace texrender {

/// A frame that is being drawn.
struct Frame {
  const RenderContext& context;
  FramePlan plan;
  SequenceFits fits;
  SampleType samples = SampleType::U8;  ///< Of the outermost picture.
  BakeRequest bake;
  std::map<RenderPass, std::any> products;  ///< What each pass has made, as a `ProductOf` that pass.
};

/// All that one pass may use. Of what other passes made, it finds only what the plan says that it reads.
class PassInputs {
public:
  PassInputs(Frame& whole, const PlannedPass& pass);

  template <class Pass>
  ProductOf<Pass>& get(const Pass& pass) const {
    return std::any_cast<ProductOf<Pass>&>(*reads_.at(pass));
  }
  /// The product of the first pass of that type which this one reads and which `is_wanted`; null if there is none.
  template <class Pass>
  const ProductOf<Pass>* find(const std::function<bool(const Pass&)>& is_wanted = {}) const {
    for (auto read = reads_.lower_bound(Pass()); read != reads_.end() && std::holds_alternative<Pass>(read->first);
         ++read) {
      if (!is_wanted || is_wanted(std::get<Pass>(read->first))) return std::any_cast<ProductOf<Pass>>(read->second);
    }
    return nullptr;
  }
  const Scene& scene() const { return *eye.scene; }
  const PlacedCamera& camera() const { return get(CameraPass{{eye.scene}}); }
  /// The scene in the render space that this pass's shaders use.
  const CameraRelativeScene& relative() const {
    return has_own_eye_ ? camera().relative_to(eye) : *camera().steady;
  }
  const RenderSpace& space() const { return relative().space; }

  const Frame& frame;
  const RenderContext& context;
  const Eye eye;  ///< The scene's camera, if the pass has none of its own.
  const PlannedScene& planned;

private:
  bool has_own_eye_;
  std::map<RenderPass, std::any*> reads_;
};

/// Gives one pass's shaders their images, from files and from its inputs. It draws nothing.
class PassTextures final : public TextureSource {
public:
  /// `scene` says what surrounds the objects. The default studio turns with the camera.
  PassTextures(const PassInputs& inputs, const Scene& scene, const dmat3& camera_axes)
      : inputs_(inputs), scene_(scene), camera_axes_(scene.camera.carries_lights ? camera_axes : dmat3(1)) {}

  /// Later look-ups use this instance's probes and mirror.
  void use_instance(const Instance& instance);
  /// Whether a probe was read since `use_instance`. Such a shader cannot be shared with other objects.
  bool has_read_probe() const { return has_read_probe_; }

  TexelsPtr texels(const ImageTexture& image, const TexelUse& use) override;
  PlacedEnvironment environment(const EnvironmentPtr& environment) override;
  const MirrorImage* mirror_image() override;
  EnvironmentMapPtr normalization_cubemap() override;
  Clock clock() override;
  const Buffers& buffers(const GlslTexture& shader, bool is_background) override;

private:
  PlacedEnvironment surroundings();

  const PassInputs& inputs_;
  const Scene& scene_;
  dmat3 camera_axes_;
  int object_id_ = 0;
  int mirror_ = -1;
  bool has_read_probe_ = false;
  std::map<const Environment*, EnvironmentMapPtr> loaded_;
};

}  // namespace texrender
