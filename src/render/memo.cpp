#include "render/memo.hpp"

#include "base/digest.hpp"

namespace texrender {
namespace {

template <class Items>
void add_items(Fingerprint& fingerprint, const Items& items) {
  for (const char digit : digest_of({reinterpret_cast<const char*>(items.data()), items.size() * sizeof(items[0])}))
    fingerprint.add(digit);
}

void add_optional(Fingerprint& fingerprint, const std::optional<vec4>& vector) {
  fingerprint.add(vector.has_value(), vector.value_or(vec4(0)));
}

void describe_texels(Fingerprint& fingerprint, const Texels& texels) {
  texels.wait();
  fingerprint.add(texels.layers, texels.srgb, texels.uses_alpha, texels.premultiplied, texels.half_precision);
  for (const ImagePtr& level : texels.levels) {
    fingerprint.add(level->width, level->channels, level->type);
    add_items(fingerprint, level->bytes);
  }
}

void describe_geometry(Fingerprint& fingerprint, const Geometry& geometry) {
  fingerprint.add(geometry.drawn_from, geometry.convexity);
  add_items(fingerprint, geometry.mesh->indices);
  for_each_attribute([&](auto attribute) { add_items(fingerprint, (*geometry.mesh).*attribute); });
}

}  // namespace

void Fingerprint::add_view(const ProjectiveCamera& view) {
  add(view.position, view.axes, view.is_orthographic, view.half_extent, view.center, view.size, view.sees_behind,
      view.nearest, view.farthest, view.dither_origin);
}

void Fingerprint::add_list(const DrawList& list) {
  add(list.space.origin, list.space.unit, list.space.camera_axes, list.plain_background, list.samples,
      list.encoding, list.high_range, list.is_behind_glass, list.is_for_shadows, list.exact_translucency,
      list.depth_encoding, list.depth_is_distance, list.draws.size());
  for (const auto& vector : {list.canvas, list.clip_plane, list.depth_plane}) add_optional(*this, vector);
  add_shader(list.backdrop);
  for (const Draw& draw : list.draws) {
    add(draw.shows_back_faces, draw.has_contact, draw.lies_on_translucent, draw.is_wall);
    add_shader(draw.shader);
    add_shader(draw.depth_shader);
    add_instance(*draw.instance);
  }
}

void Fingerprint::add_triangles(const MeshPtr& mesh) {
  bytes_ += memo_.digest_of_shared(mesh, [&](Fingerprint& own) {
    add_items(own, mesh->positions);
    add_items(own, mesh->indices);
  });
}

std::string Fingerprint::digest() const {
  return digest_of(bytes_);
}

void Fingerprint::add_shader(const ShaderPtr& shader) {
  add(shader != nullptr);
  if (!shader) return;
  bytes_ += memo_.digest_of_shared(shader, [&](Fingerprint& own) {
    own.add(shader->coverage, shader->has_hard_edges, shader->is_indoors, shader->is_glass);
    for (const std::string& stage : write_stages(shader->text)) add_items(own, stage);
    add_items(own, shader->numbers);
    for (const Binding& binding : shader->bindings) {
      own.add(binding.wrap, binding.mag_filter, binding.min_filter);
      own.bytes_ += memo_.digest_of_shared(binding.texels,
                                           [&](Fingerprint& image) { describe_texels(image, *binding.texels); });
    }
  });
}

void Fingerprint::add_instance(const Instance& instance) {
  add(instance.world_from_object, instance.object_from_mesh, instance.object_bounds, instance.world_bounds,
      instance.object_origin, instance.uv_origin, instance.object_id, instance.sprite_size, instance.round);
  bytes_ += memo_.digest_of_shared(instance.geometry,
                                   [&](Fingerprint& own) { describe_geometry(own, *instance.geometry); });
}

void Memo::begin_picture() {
  std::erase_if(digests_, [](const auto& entry) { return entry.first.expired(); });
  std::erase_if(entries_, [](const auto& entry) { return !entry.second.is_in_use; });
  bytes_ = 0;
  for (auto& [key, entry] : entries_) {
    entry.is_in_use = false;
    bytes_ += entry.bytes;
  }
}

const std::string& Memo::digest_of_shared(const std::shared_ptr<const void>& thing,
                                          const std::function<void(Fingerprint&)>& describe) {
  std::string& digest = digests_[thing];
  if (!digest.empty()) return digest;
  Fingerprint fingerprint(*this);
  describe(fingerprint);
  return digest = fingerprint.digest();
}

const std::any* Memo::find(const std::string& key) {
  const auto found = entries_.find(key);
  if (found == entries_.end()) return nullptr;
  found->second.is_in_use = true;
  ++recalled_;
  return &found->second.value;
}

void Memo::keep(const std::string& key, std::any value, std::size_t bytes) {
  constexpr std::size_t most_bytes = std::size_t{192} << 20;
  if (bytes_ + bytes > most_bytes) return;
  bytes_ += bytes;
  entries_.emplace(key, Entry{std::move(value), bytes, true});
}

}  // namespace texrender
