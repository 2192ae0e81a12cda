// From URIs to buffers, buffer views, accessors and images.
#include <meshoptimizer.h>

#include <algorithm>
#include <charconv>
#include <limits>

#include "base/path.hpp"
#include "base/text.hpp"
#include "model/gltf/gltf.hpp"
#include "model/words.hpp"

namespace texrender::models::gltf {
namespace {

template <class Cache, class Make>
const typename Cache::mapped_type& cached(Cache& cache, const typename Cache::key_type& key, const Make& make) {
  const auto found = cache.find(key);
  return found != cache.end() ? found->second : cache.emplace(key, make()).first->second;
}

std::string percent_decoded(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    std::uint8_t byte = 0;
    const bool escape = text[at] == '%' && at + 2 < text.size() &&
                        std::from_chars(&text[at + 1], &text[at + 1] + 2, byte, 16).ptr == &text[at + 1] + 2;
    result += escape ? static_cast<char>(byte) : text[at];
    if (escape) at += 2;
  }
  return result;
}

Bytes base64_decoded(std::string_view text) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<int, 256> values{};
  values.fill(-1);
  for (int value = 0; value < 64; ++value) values[digits[value]] = value;
  Bytes bytes;
  bytes.reserve(text.size() / 4 * 3 + 2);
  std::uint32_t bits = 0;
  int bit_count = 0;
  for (const std::uint8_t letter : as_bytes(text)) {
    if (letter == '=' || letter <= ' ') continue;
    if (values[letter] < 0) throw input_error("its data URI is not valid base64");
    bits = bits << 6 | values[letter];
    bit_count += 6;
    if (bit_count < 8) continue;
    bit_count -= 8;
    bytes.push_back(bits >> bit_count);
  }
  return bytes;
}

/// RFC 2397. Nothing for any other kind of URI.
std::optional<Bytes> data_in(std::string_view uri) {
  if (!equal_ignoring_case(uri.substr(0, 5), "data:")) return std::nullopt;
  const std::size_t comma = uri.find(',');
  if (comma == std::string_view::npos) throw input_error("its data URI has no comma");
  const std::string data = percent_decoded(uri.substr(comma + 1));
  return uri.substr(0, comma).ends_with(";base64") ? base64_decoded(data) : Bytes(data.begin(), data.end());
}

bool is_remote(std::string_view uri) {
  return uri.starts_with("//") || (uri.contains("://") && !uri.starts_with("file://"));
}

std::optional<std::string> locate_uri(Source& source, std::string_view uri) {
  if (is_remote(uri)) return std::nullopt;
  if (uri.starts_with("file://")) uri.remove_prefix(7);
  const std::string folder = folder_of(source.path());
  auto found = source.locate(folder, percent_decoded(uri));
  return found ? found : source.locate(folder, std::string(uri));  // Some exporters do not escape a per cent sign.
}

std::string not_found(std::string_view uri) {
  return is_remote(uri) ? excerpt(uri) + " is on a network, and is never fetched; save it beside the model"
                        : excerpt(percent_decoded(uri)) + " was not found";
}

ByteView slice(ByteView bytes, std::uint64_t offset, std::uint64_t length, std::string_view whole) {
  if (offset > bytes.size() || length > bytes.size() - offset) {
    throw input_error("runs past the end of its {}: it needs {} bytes from byte {} of {}", whole, length, offset,
                      bytes.size());
  }
  return bytes.subspan(offset, length);
}

/// Points `accessor` at `bytes`; a stride of 0 packs the elements.
Accessor bound(Accessor accessor, ByteView bytes, std::uint64_t offset, std::size_t stride = 0) {
  const std::size_t size = accessor.element_size();
  accessor.stride = stride == 0 ? size : stride;
  if (accessor.stride < size) throw input_error("elements of {} bytes overlap at a stride of {}", size, stride);
  const std::uint64_t length = accessor.count == 0 ? 0 : (accessor.count - 1) * accessor.stride + size;
  accessor.data = slice(bytes, offset, length, "buffer view").data();
  return accessor;
}

/// Calls `work` with a zero of the C++ type that `type` stands for.
template <class Work>
auto with_component(ComponentType type, const Work& work) {
  switch (type) {
    case ComponentType::Byte: return work(std::int8_t{});
    case ComponentType::UnsignedByte: return work(std::uint8_t{});
    case ComponentType::Short: return work(std::int16_t{});
    case ComponentType::UnsignedShort: return work(std::uint16_t{});
    case ComponentType::UnsignedInt: return work(std::uint32_t{});
    case ComponentType::Float: return work(float{});
    case ComponentType::Unknown: break;
  }
  throw input_error("component type {} is not one of glTF's", static_cast<int>(type));
}

}  // namespace

std::size_t Accessor::element_size() const {
  return components * with_component(component_type, [](auto component) { return sizeof component; });
}

void Accessor::read(std::size_t element, float* numbers) const {
  with_component(component_type, [&]<class Component>(Component) {
    for (int i = 0; i < components; ++i) {
      numbers[i] = load<Component>(data + element * stride + i * sizeof(Component));
      if (std::is_integral_v<Component> && normalized)
        numbers[i] = std::max(numbers[i] / static_cast<float>(std::numeric_limits<Component>::max()), -1.0F);
    }
  });
}

std::uint32_t Accessor::index(std::size_t element) const {
  const std::uint8_t* at = data + element * stride;
  if (components == 1 && component_type == ComponentType::UnsignedShort) return load<std::uint16_t>(at);
  if (components == 1 && component_type == ComponentType::UnsignedInt) return load<std::uint32_t>(at);
  if (components == 1 && component_type == ComponentType::UnsignedByte) return *at;
  throw input_error("indices must be unsigned whole numbers");
}

ByteView File::buffer(const Value& index) {
  const Value written = index.entry_of(root_["buffers"], "buffer");
  const std::string_view uri = written["uri"].text("");
  const auto contents = [&]() -> ByteView {
    if (uri.empty()) {
      if (index.integer() != 0 || !binary_chunk_) throw input_error("has neither a URI nor a GLB chunk");
      return *binary_chunk_;
    }
    if (auto data = data_in(uri)) return storage_.emplace_back(std::move(*data));
    const auto path = locate_uri(source_, uri);
    if (!path) throw input_error("{}", not_found(uri));
    return cached(contents_by_path_, real_path(*path),
                  [&] { return ByteView(storage_.emplace_back(source_.read(*path))); });
  };
  return cached(loaded_buffers_, index.integer(), [&] {
    const std::string name = "buffer " + written.key();
    const ByteView bytes = within(name, contents);
    const std::uint64_t length = written["byteLength"].size(0);
    if (bytes.size() < length)
      throw input_error("{} is truncated: it has {} of its {} bytes", name, bytes.size(), length);
    return bytes.first(length);
  });
}

ByteView File::decompress(const Value& meshopt) {
  const ByteView packed = slice(buffer(meshopt["buffer"]), meshopt["byteOffset"].integer(0),
                                meshopt["byteLength"].integer(0), "buffer");
  const std::size_t count = meshopt["count"].integer(0);
  const std::size_t stride = meshopt["byteStride"].integer(0);
  const std::string_view mode = meshopt["mode"].text("");
  const std::string_view filter = meshopt["filter"].text("");

  constexpr std::uint8_t second_vertex_codec = 0xa1;
  if (filter == "COLOR" || (MESHOPTIMIZER_VERSION < 230 && !packed.empty() && packed[0] == second_vertex_codec))
    throw input_error(
        "its meshopt data needs a newer meshoptimizer than this build has; export it with EXT_meshopt_compression, "
        "or uncompressed");
  // meshoptimizer aborts on what does not fit, so only fitting combinations get a function.
  const bool index_sized = stride == 2 || stride == 4;
  const bool word_sized = stride > 0 && stride <= 256 && stride % 4 == 0;
  decltype(&meshopt_decodeVertexBuffer) decode = nullptr;
  if (mode == "ATTRIBUTES" && word_sized) decode = meshopt_decodeVertexBuffer;
  if (mode == "TRIANGLES" && index_sized && count % 3 == 0) decode = meshopt_decodeIndexBuffer;
  if (mode == "INDICES" && index_sized) decode = meshopt_decodeIndexSequence;
  decltype(&meshopt_decodeFilterOct) unfilter = nullptr;
  if (filter == "OCTAHEDRAL" && (stride == 4 || stride == 8)) unfilter = meshopt_decodeFilterOct;
  if (filter == "QUATERNION" && stride == 8) unfilter = meshopt_decodeFilterQuat;
  if (filter == "EXPONENTIAL" && word_sized) unfilter = meshopt_decodeFilterExp;
  if (decode == nullptr || count == 0 || (unfilter == nullptr && !filter.empty() && filter != "NONE")) {
    throw input_error("its meshopt mode, filter, count and stride do not go together");
  }
  source_.spend(count, stride);
  Bytes& bytes = storage_.emplace_back(count * stride);
  if (decode(bytes.data(), count, stride, packed.data(), packed.size()) != 0) {
    throw input_error("its meshopt data is corrupt or truncated");
  }
  if (unfilter != nullptr) unfilter(bytes.data(), count, stride);
  return bytes;
}

ByteView File::view(const Value& index) {
  const Value written = index.entry_of(root_["bufferViews"], "buffer view");
  return within("buffer view " + written.key(), [&] {
    // Khronos' form has a newer codec too, so a fallback is the safer to read.
    const auto is_khronos = [](const Value& name) { return name.text("") == "KHR_meshopt_compression"; };
    const bool needs_khronos = std::ranges::any_of(root_["extensionsRequired"].items(), is_khronos);
    if (const Value meshopt =
            written.extension(needs_khronos ? "KHR_meshopt_compression" : "EXT_meshopt_compression"))
      return cached(decompressed_views_, index.integer(), [&] { return decompress(meshopt); });
    return slice(buffer(written["buffer"]), written["byteOffset"].size(0), written["byteLength"].size(), "buffer");
  });
}

Accessor File::describe(const Value& index) const {
  static const std::map<std::string_view, int> components{{"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4},
                                                          {"MAT2", 4},   {"MAT3", 9}, {"MAT4", 16}};
  const Value written = index.entry_of(root_["accessors"], "accessor");
  const auto type = components.find(written["type"].text());
  if (type == components.end()) throw written["type"].error("must be SCALAR, VEC2 to VEC4, or MAT2 to MAT4");
  Accessor result{.count = written["count"].size(),
                  .component_type = ComponentType{written["componentType"].integer()},
                  .components = type->second,
                  .normalized = written["normalized"].is_true()};
  within("accessor " + written.key(), [&] {
    check_vertex_count(result.count);
    result.element_size();
  });
  return result;
}

Accessor File::load_accessor(const Value& written, Accessor accessor) {
  static constexpr std::array<std::uint8_t, 64> zeros{};
  const std::size_t size = accessor.element_size();
  const Value view_index = written["bufferView"];
  const bool has_view = view_index.integer(-1) != -1;
  if (has_view) {
    const Value stride = view_index.entry_of(root_["bufferViews"], "buffer view")["byteStride"];
    if (stride.size(0) > 252 || stride.size(0) % 4 != 0) throw stride.error("must be a multiple of 4, up to 252");
    accessor = bound(accessor, view(view_index), written["byteOffset"].size(0), stride.size(0));
  } else {
    source_.spend(accessor.count, size);
    accessor.data = zeros.data();
  }
  const Value sparse = written["sparse"];
  if (!sparse) return accessor;

  const std::size_t count = sparse["count"].integer();
  if (count > accessor.count) throw input_error("its sparse count is out of range");
  const auto part = [&](const Value& place, ComponentType type, int components) {
    return bound({.count = count, .component_type = type, .components = components}, view(place["bufferView"]),
                 place["byteOffset"].integer(0));
  };
  const Accessor changes = part(sparse["values"], accessor.component_type, accessor.components);
  const Accessor places = part(sparse["indices"], ComponentType{sparse["indices"]["componentType"].integer()}, 1);
  if (has_view) source_.spend(accessor.count, size);
  const auto dense = std::make_shared<Bytes>(accessor.count * size);
  for (std::size_t i = 0; i < accessor.count; ++i) {
    std::memcpy(dense->data() + i * size, accessor.data + i * accessor.stride, size);
  }
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t place = places.index(i);
    if (place >= accessor.count) throw input_error("sparse index {} is out of range", place);
    std::memcpy(dense->data() + place * size, changes.data + i * size, size);
  }
  accessor.storage = dense;
  return bound(accessor, *dense, 0);
}

const Accessor& File::accessor(const Value& index) {
  return cached(loaded_accessors_, index.integer(), [&] {
    const Accessor described = describe(index);
    const Value written = index.entry_of(root_["accessors"], "accessor");
    return within("accessor " + written.key(), [&] { return load_accessor(written, described); });
  });
}

const std::optional<ImageFile>& File::image(const Value& index) {
  const Value written = index.entry_of(root_["images"], "image");
  const std::string name = "image " + written.key();
  const std::string_view uri = written["uri"].text("");
  const auto find = [&]() -> std::optional<ImageFile> {
    std::optional<Bytes> bytes = data_in(uri);
    if (uri.empty()) {
      const ByteView stored = view(written["bufferView"]);
      source_.spend(stored.size(), 1);
      bytes.emplace(stored.begin(), stored.end());
    }
    const std::optional<std::string> path = bytes ? source_.path() + ": " + name : locate_uri(source_, uri);
    if (!path) source_.report_missing("the texture " + not_found(uri));
    if (!path || !source_.is_decodable(*path)) return std::nullopt;
    return ImageFile{*path, bytes ? std::make_shared<Bytes>(std::move(*bytes)) : nullptr, false, true};
  };
  return cached(loaded_images_, index.integer(), [&] { return within(name, find); });
}

}  // namespace texrender::models::gltf
