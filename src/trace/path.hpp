#pragma once

#include "trace/bsdf.hpp"
#include "trace/film.hpp"
#include "trace/media.hpp"
#include "trace/traced_scene.hpp"

namespace texrender {

/// Follows one path after another. It pauses wherever a hit needs its material's shader, so that many hits can go
/// through the shaders together. path.cpp follows the path, and direct_light.cpp joins it to the lights.
class LightPath {
public:
  LightPath(const TracedScene& scene, const TexelPaths* texels) : scene_(scene), texels_(texels) {}

  /// Begins the pixel's samples from `first` to before `end`. They share the ray numbered `camera_ray`, and with it
  /// the work of finding and texturing the first surface.
  void start(ivec2 pixel, int camera_ray, int first, int end);
  /// True when the last of those paths has ended; false when `request` must first be evaluated.
  bool advance();

  MaterialRequest request;
  PixelLight found;  ///< Each path adds to it.

private:
  /// Which light a ray finds when it leaves the scene, by the lobe that sent it out.
  struct Sky {
    const EnvironmentLight* environment = nullptr;
    vec3 factor{1};
    vec3 ambient{0};
    bool is_sharp = true;
    bool has_suns = true;           ///< Suns shine straight through glass as lamps do, and must not count twice.
    bool is_through_glass = false;  ///< The ray is still the camera's.
    bool is_backdrop = false;       ///< The ray finds the background picture instead of any light.
  };

  /// What the lobes of a vertex return of one light.
  struct Scattered {
    vec3 all{0};
    vec3 matte{0};

    void add(const Lobe& lobe, const vec3& part) {
      all += part;
      if (lobe.is_matte()) matte += part;
    }
  };

  /// Light that counts if it gets to the path's last vertex.
  struct Connection {
    Ray ray;
    vec3 light{0};
    std::optional<vec3> matte_share;  ///< None if it arrives before the guide.
    float width = 0;                  ///< Of its beam, for the textures that it meets.
    bool passes_any_glass = false;    ///< Straight through, though it would be bent.
    bool is_for_ground = false;
    bool is_clamped = false;
    /// The ray starts in a parallax relief, whose shadow is still to be applied.
    bool crosses_relief = false;
    std::optional<SurfacePoint> emitter;  ///< Its emission is still to multiply `light`.
  };

  /// The material at a vertex of the path.
  struct Vertex {
    const Bsdf& bsdf;
    const TracedLights& lights;
    float occlusion;
    Medium glass;  ///< The medium inside the surface, if it is solid glass.
  };

  /// What the paths from one camera ray share.
  struct Stem {
    CameraRay camera;
    bool is_on_layout = true;
    bool is_blurred = false;  ///< By the lens.
    std::optional<Hit> hit;
    SurfacePoint point;
    std::optional<MaterialValues> values;
  };

  enum class Step { Trace, Scatter, ShadeRelief, Attenuate, Emit };

  void start_at_camera(ivec2 pixel);
  void start_on_texel(ivec2 texel);
  void begin_path();
  // Each traces a ray, and returns the step that its hit needs.
  Step trace();
  Step trace_connection();
  void scatter(const MaterialValues& values);
  void attenuate(const MaterialValues& values);
  void emit(const MaterialValues& values);
  void escape();

  bool meets_ground() const;
  bool stops_at(float alpha);
  void go_straight_on(const Vertex& vertex, const Bsdf::Part& glass, float weight);
  Medium medium_of(const MaterialValues& values) const;
  Incidence incidence_at(const Medium& glass) const;
  void cross(const Medium& glass);
  void bounce(const Vertex& vertex);
  Sky sky_for(const Vertex& vertex, const Bsdf::Part& part, const vec3& direction) const;
  vec3 light_from(const Sky& sky, const vec3& direction, float pdf) const;
  vec2 numbers(int use) const { return sampler_.pair(3 + 5 * vertices_ + use); }
  void add(vec3 light, bool is_clamped, const std::optional<vec3>& matte_share);
  void note_guide(const Bsdf& bsdf, const vec3& relief);

  void connect_lamps(const Vertex& vertex);
  void connect_sky(const Vertex& vertex, const EnvironmentLight& environment);
  void connect_emitters(const Vertex& vertex);
  void connect_ground();
  void connect_open_sky();
  void measure_thickness();
  Connection connection(const Vertex& vertex, const vec3& direction, const Scattered& scattered,
                        const vec3& light = vec3(1)) const;
  void connect(const Connection& connection);
  void deliver(const Connection& connection);

  const TracedScene& scene_;
  const TexelPaths* texels_;  ///< None for a picture.
  Sampler sampler_;
  int samples_left_ = 0;
  Stem stem_;
  bool is_on_stem_ = false;  ///< `hit_` and `point_` are the stem's.
  vec2 picture_place_{0};
  vec3 first_facet_{0};      ///< Of the surface that the camera's ray met.
  float alpha_choice_ = -1;  ///< Below 0 until it is needed.

  Step step_ = Step::Trace;
  bool has_ended_ = true;
  Ray ray_;
  RayCone cone_;
  bool is_traced_ = false;  ///< `hit_` is up to date for `ray_`.
  std::optional<Hit> hit_;
  SurfacePoint point_;

  vec3 throughput_{1};
  float absorbed_until_ = 0;  ///< Along the ray.
  float pdf_ = 0;             ///< Of the ray's direction; 0 if no light sample could have chosen that direction.
  Sky sky_;
  Guide guide_;
  bool has_guide_ = false;  ///< If not, `guide_` is the last surface so far.
  bool is_uncertain_ = false;
  std::optional<vec3> matte_share_;  ///< 1 or 0, once the path has left its guide.
  int vertices_ = 0;
  int bounces_ = 0;
  int rough_bounces_ = 0;  ///< Counts the first rough bounce and all after it.
  bool is_diffused_ = false;
  bool is_dispersed_ = false;
  bool has_passed_ground_ = false;
  float ground_shade_ = 0;
  NestedMedia media_;
  std::pair<SurfacePoint, RayCone> in_relief_;  ///< The start of connections that cross a relief.
  std::vector<Connection> connections_;         ///< Connections that wait for a material's shader.
};

}  // namespace texrender
