#include "render/gpu.hpp"

#include <epoxy/gl.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/ranges.hpp"
#include "base/text.hpp"
#include "glsl/user_code.hpp"
#include "render/raster/samples.hpp"

namespace texrender {
namespace {

[[noreturn]] void explain_failure(const std::string& log, const Shader& shader) {
  const std::string in_user_code = user_errors(log, shader.user_code);
  if (!in_user_code.empty()) throw input_error("{}", in_user_code);
  const auto names = vector_of(shader.user_code, &UserCodeNotes::name);
  if (!names.empty()) {
    throw input_error(
        "{}: the GLSL does not compile; check its braces, and that texture_color takes a vec3 and returns a "
        "vec4, or that mainImage takes an out vec4 and a vec2:\n{}",
        join(names, ", "), log.substr(0, log.find('\n')));
  }
  if (lower_case(log).contains("too many")) {
    throw input_error("a material is too large for the driver; bake some of its textures to images: {}", log);
  }
  throw machine_error("the driver could not compile a shader: {}", log);
}

/// GL_MAX_SAMPLES promises nothing about floats, so it is tried.
bool has_standard_samples(bool half_precision) {
  std::optional<GpuTarget> trial;
  try {
    trial.emplace(GpuTarget::Format{{4, 4}, 4, half_precision});
  } catch (const Error&) {
    return false;
  }
  GLint count = 0;
  glGetIntegerv(GL_SAMPLES, &count);
  if (count != std::ssize(standard_samples)) return false;
  for (GLint i = 0; i < count; ++i) {
    vec2 position(0);
    glGetMultisamplefv(GL_SAMPLE_POSITION, i, &position.x);
    if (!std::ranges::contains(standard_samples, position - 0.5F)) return false;
  }
  return true;
}

}  // namespace

Gpu::Gpu(std::string device) : wanted_device_(std::move(device)) {
  configure_driver(wanted_device_);
}

Gpu::~Gpu() {
  try {
    if (is_ready_) context_.get()->make_current();
  } catch (const Error&) {
    // A lost context has taken its objects with it.
  }
}

void Gpu::open_soon() {
  if (context_.valid()) return;
  context_ = std::async(std::launch::async | std::launch::deferred,
                        [device = wanted_device_] { return std::make_shared<Context>(device); });
}

const DeviceInfo& Gpu::device() {
  open_soon();
  const Context& context = *context_.get();
  context.make_current();
  if (!std::exchange(is_ready_, true)) {
    no_vertices_ = GlHandle(GlKind::VertexArray);
    detours_ = detours_for(context.info());
    if (detours_.uniform_table) uniform_table_.emplace(context.info().texture_units);
    if (context.info().has_clip_control) glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    // Depth runs from 1 at the near plane to 0, where floats are densest, far away.
    glClearDepth(0);
    glDepthFunc(GL_GEQUAL);
    check_gl("starting");
  }
  return context.info();
}

bool Gpu::can_multisample() {
  if (!can_multisample_)
    can_multisample_ = device().max_samples >= 4 && has_standard_samples(false) && has_standard_samples(true);
  return *can_multisample_;
}

const Program& Gpu::program(const Shader& shader, const std::vector<Macro>& macros) {
  ShaderText text = shader.text;
  for (const Macro macro : macros) text.macros[macro];
  if (device().has_fine_derivatives) text.macros[Macro::FINE_DERIVATIVES];
  if (text.macros.contains(Macro::PEELED) || text.kind == ShaderKind::Hits) {
    text.macros[Macro::EXTRA_SAMPLER] = sampler_name(text.sampler_types.size());
    text.sampler_types.emplace_back("sampler2D");
  }
  const int images = static_cast<int>(text.sampler_types.size());
  const int units = context_.get()->info().texture_units;
  if (images > units) {
    throw input_error(
        "one material or background needs {} images at once, but the driver has {} texture units; bake some of "
        "them into one image",
        images, units);
  }
  const bool fits_table = uniform_table_ && images < units && shader.numbers.size() < UniformTable::most_rows / 16;
  if (fits_table) text.macros[Macro::UNIFORM_TABLE];

  auto found = programs_.find(text);
  if (found == programs_.end()) {
    std::vector<std::string> samplers(images);
    for (int unit = 0; unit < images; ++unit) samplers[unit] = sampler_name(unit);
    try {
      Program made(write_stages(text), samplers, fits_table ? &*uniform_table_ : nullptr);
      found = programs_.emplace(std::move(text), CachedProgram{std::move(made)}).first;
    } catch (const CompileFailure& failure) {
      explain_failure(failure.what(), shader);
    }
  }
  found->second.last_frame = frame_;
  return found->second.program;
}

void Gpu::bind_images(const Shader& shader) {
  // Making a texture binds it, so all are made before any is bound.
  for (const Binding& binding : shader.bindings) texture(binding.texels);
  for (int unit = 0; unit < std::ssize(shader.bindings); ++unit) {
    const auto& [texels, wrap, mag_filter, min_filter] = shader.bindings[unit];
    texture(texels).bind(unit);
    samplers_.try_emplace({wrap[0], wrap[1], mag_filter, min_filter}, wrap, mag_filter, min_filter)
        .first->second.bind(unit);
  }
}

void Gpu::draw_fullscreen() {
  glBindVertexArray(no_vertices_.id());
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

const GpuTexture& Gpu::texture(const TexelsPtr& texels) {
  return textures_.try_emplace(texels, *texels, context_.get()->info()).first->second;
}

const GpuMesh& Gpu::mesh(const MeshPtr& mesh) {
  return meshes_.try_emplace(mesh, *mesh).first->second;
}

const GpuTarget& Gpu::target(TargetSlot slot, const GpuTarget::Format& format) {
  const auto found = targets_.find(slot);
  if (found != targets_.end() && found->second.format() != format) targets_.erase(found);
  return targets_.try_emplace(slot, format).first->second;
}

const GpuLayer& Gpu::layer(int number, ivec2 size) {
  if (!layers_.empty() && layers_.begin()->second.size() != size) layers_.clear();
  return layers_.try_emplace(number, size).first->second;
}

void Gpu::collect_garbage() {
  const auto is_orphan = [](const auto& entry) { return entry.first.expired(); };
  std::erase_if(textures_, is_orphan);
  std::erase_if(meshes_, is_orphan);
}

void Gpu::begin_frame() {
  constexpr std::size_t most_programs = 128;
  if (programs_.size() > most_programs) {
    device();
    auto frames = vector_of(std::views::values(programs_), &CachedProgram::last_frame);
    std::sort(frames.rbegin(), frames.rend());
    const std::uint64_t oldest_kept = std::min(frames[most_programs] + 1, frame_);
    std::erase_if(programs_, [&](const auto& entry) { return entry.second.last_frame < oldest_kept; });
  }
  ++frame_;
}

}  // namespace texrender
