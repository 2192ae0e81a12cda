#include <epoxy/gl.h>

#include "loading/assets.hpp"
#include "render/gpu.hpp"
#include "render/memo.hpp"
#include "render/passes/pass_inputs.hpp"
#include "render/raster/faults.hpp"
#include "shading/uniforms.hpp"

namespace texrender {
namespace {

/// As in shaders/programs/backdrop.frag.
constexpr float buffer_loops_were_cut_off = -3.1e38F;

/// Buffers as they stand before some frame. A picture of that frame or a later one continues from them.
struct BufferHistory {
  Buffers buffers;
  int next_frame = 0;

  std::size_t byte_size() const { return buffers.texels.size() * buffers.size.x * buffers.size.y * sizeof(vec4); }
};

bool is_read_with_mipmaps(const GlslTexture& shader, const std::string& name) {
  return any_within({.kind = shader}, [&](const Texture& texture) {
    const auto* buffer = source_of_image<BufferName>(texture);
    return buffer != nullptr && buffer->name == name &&
           std::get<ImageTexture>(texture.kind).sampling.min_filter > Filter::Linear;
  });
}

TexelsPtr buffer_texels(Image image, bool mipmaps) {
  Texels texels{
      .levels = {std::make_shared<const Image>(std::move(image))}, .uses_alpha = true, .name = "a buffer"};
  if (mipmaps) add_mip_levels(texels);
  return std::make_shared<const Texels>(std::move(texels));
}

Image draw_buffer(Gpu& gpu, const Shader& shader, ivec2 size) {
  gpu.device();
  gpu.collect_garbage();
  gpu.target(TargetSlot::Scratch, {size}).draw_into();
  for (const GLenum test : {GL_DEPTH_TEST, GL_CULL_FACE, GL_BLEND, GL_SCISSOR_TEST}) glDisable(test);
  glViewport(0, 0, size.x, size.y);
  const Program& program = gpu.program(shader);
  gpu.bind_images(shader);
  program.use(Uniforms{.picture_size = size, .fault_test = {0, 0, 2}}.rows(), shader.numbers);
  gpu.draw_fullscreen();
  Image image(size.x, size.y, 4, SampleType::F32);
  glReadPixels(0, 0, size.x, size.y, GL_RGBA, GL_FLOAT, image.bytes.data());
  check_gl("drawing a buffer");
  const std::span texels(image.row<vec4>(0), image.pixel_count());
  if (shader.has_loops && std::ranges::contains(texels, vec4(buffer_loops_were_cut_off))) throw loops_cut_off();
  return image;
}

}  // namespace

Buffers run_pass(const BuffersPass& pass, const PassInputs& inputs) {
  const RenderContext& context = inputs.context;
  PassTextures textures(inputs, inputs.scene(), dmat3(1));
  const Clock clock = textures.clock();
  const auto shader_for = [&](const TexturePtr& buffer, const Buffers& buffers, int frame) {
    return buffer_shader(buffer, buffers, {frame / clock.fps, clock.fps}, inputs.scene().color_management,
                         textures);
  };
  // With blanks for the buffers, the first frame's shaders hold all that later frames depend on.
  Buffers blanks{{pass.width, pass.height}};
  for (const auto& buffer : pass.shader->buffers)
    blanks.texels[buffer.first] = buffer_texels({1, 1, 4, SampleType::F32}, false);
  Memo own_memo;
  Fingerprint fingerprint(context.memo != nullptr ? *context.memo : own_memo);
  std::string key = fmt::format("buffers {} {} {} ", pass.width, pass.height, clock.fps);
  std::map<std::string, bool> has_mipmaps;
  for (const auto& [name, buffer] : pass.shader->buffers) {
    fingerprint.add_list({.backdrop = std::make_shared<const Shader>(shader_for(buffer, blanks, 0))});
    key += fmt::format("{} {} ", name, has_mipmaps[name] = is_read_with_mipmaps(*pass.shader, name));
    // Which blank an input reads does not show in the shader.
    any_within(*buffer, [&](const Texture& texture) {
      if (const auto* read = source_of_image<BufferName>(texture)) key += read->name + ',';
      return false;
    });
  }
  const auto history = context.assets.cache().get(
      key + fingerprint.digest(), [&] { return std::make_shared<BufferHistory>(BufferHistory{blanks}); });

  const int last_frame = static_cast<int>(std::max(clock.frame(), 0.0));
  BufferHistory state = std::exchange(*history, {blanks});
  if (state.next_frame == 0 || state.next_frame > last_frame + 1) {
    state = {blanks};
    for (auto& [name, texels] : state.buffers.texels)
      texels = buffer_texels({pass.width, pass.height, 4, SampleType::F32}, has_mipmaps[name]);
  }
  for (; state.next_frame <= last_frame; ++state.next_frame) {
    for (const auto& [name, buffer] : pass.shader->buffers) {
      Image drawn = draw_buffer(context.gpu, shader_for(buffer, state.buffers, state.next_frame), blanks.size);
      state.buffers.texels[name] = buffer_texels(std::move(drawn), has_mipmaps[name]);
    }
    if (context.progress) context.progress(state.next_frame / (last_frame + 1.0));
  }
  context.stopwatch.lap("draw");
  *history = state;
  return state.buffers;
}

}  // namespace texrender
