#pragma once

#include "render/context.hpp"
#include "render/products.hpp"
#include "shading/shader.hpp"

namespace texrender {

/// All that one pass may use. Of what other passes wrote, it finds only what the plan says that it reads.
class PassInputs {
public:
  PassInputs(const RenderContext& job, const FramePlan& plan, const RenderPass& pass, Products& products);

  const Resource& target() const { return target_; }
  const Scene& scene() const { return *target_.scene; }
  const PlannedScene& planned() const { return planned_; }

  template <class Kind>
  Kind* find(const Resource& resource) const {
    const auto found = reads_.find(resource);
    return found == reads_.end() ? nullptr : &std::get<Kind>(*found->second);
  }
  template <class Kind>
  Kind& get(const Resource& resource) const {
    return std::get<Kind>(*reads_.at(resource));
  }
  const PlacedCamera& camera() const { return get<PlacedCamera>({PassKind::Camera, target_.scene}); }
  /// The one that this pass's shaders work in.
  const Standpoint& standpoint() const;
  const RenderSpace& space() const { return standpoint().space; }
  const Ground* ground() const { return find<Ground>({PassKind::Ground, target_.scene}); }

  const RenderContext& context;
  const Clock clock;  ///< The outermost scene's.

private:
  Resource target_;
  const PlannedScene& planned_;
  std::map<Resource, Product*> reads_;
};

/// Gives one pass's shaders their images, from files and from its inputs. It draws nothing.
class PassTextures final : public TextureSource {
public:
  /// `scene` says what surrounds the objects. If that is the studio, it turns with the camera.
  PassTextures(const PassInputs& inputs, const Scene& scene, const dmat3& camera_axes)
      : inputs_(inputs), scene_(scene), camera_axes_(camera_axes) {}

  /// Whose probes and mirror are meant from now on.
  void use_instance(const Instance& instance);
  /// Whether a shader since then has read a probe, so that it serves no other object.
  bool has_read_probe() const { return has_read_probe_; }

  TexelsPtr texels(const ImageTexture& image, const TexelUse& use) override;
  PlacedEnvironment environment(const EnvironmentPtr& environment) override;
  const MirrorImage* mirror_image() override;
  EnvironmentMapPtr normalization_cubemap() override;
  Clock clock() override { return inputs_.clock; }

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
