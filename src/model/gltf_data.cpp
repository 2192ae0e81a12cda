// From URIs to buffers, buffer views, accessors and images.
#include <meshoptimizer.h>
#include <tiny_gltf.h>

#include <algorithm>
#include <charconv>
#include <limits>

#include "base/path.hpp"
#include "base/text.hpp"
#include "model/gltf.hpp"
#include "model/words.hpp"

namespace texrender::models {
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

bool is_remote(const std::string& uri) {
  return uri.starts_with("//") || (uri.find("://") != std::string::npos && !uri.starts_with("file://"));
}

std::optional<std::string> locate_uri(Source& source, std::string uri) {
  if (is_remote(uri)) return std::nullopt;
  if (uri.starts_with("file://")) uri.erase(0, 7);
  const std::string folder = folder_of(source.path());
  auto found = source.locate(folder, percent_decoded(uri));
  return found ? found : source.locate(folder, uri);  // Some exporters do not escape a per cent sign.
}

std::string not_found(const std::string& uri) {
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

template <class Component>
void convert(const Accessor& accessor, const std::uint8_t* data, float* numbers) {
  for (int i = 0; i < accessor.components; ++i) {
    numbers[i] = load<Component>(data + i * sizeof(Component));
    if (std::is_integral_v<Component> && accessor.normalized) {
      numbers[i] = std::max(numbers[i] / static_cast<float>(std::numeric_limits<Component>::max()), -1.0F);
    }
  }
}

}  // namespace

std::size_t Accessor::element_size() const {
  const int size = tinygltf::GetComponentSizeInBytes(component_type);
  if (size < 0 || size > 4 || component_type == TINYGLTF_COMPONENT_TYPE_INT) {
    throw input_error("component type {} is not one of glTF's", component_type);
  }
  return size * components;
}

void Accessor::read(std::size_t element, float* numbers) const {
  const std::uint8_t* at = data + element * stride;
  switch (component_type) {
    case TINYGLTF_COMPONENT_TYPE_BYTE: return convert<std::int8_t>(*this, at, numbers);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE: return convert<std::uint8_t>(*this, at, numbers);
    case TINYGLTF_COMPONENT_TYPE_SHORT: return convert<std::int16_t>(*this, at, numbers);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT: return convert<std::uint16_t>(*this, at, numbers);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT: return convert<std::uint32_t>(*this, at, numbers);
    default: return convert<float>(*this, at, numbers);
  }
}

std::uint32_t Accessor::index(std::size_t element) const {
  const std::uint8_t* at = data + element * stride;
  switch (components == 1 ? component_type : 0) {
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE: return *at;
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT: return load<std::uint16_t>(at);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT: return load<std::uint32_t>(at);
    default: throw input_error("indices must be unsigned whole numbers");
  }
}

ByteView GltfFile::buffer(std::int64_t index) {
  const Resource& resource = item(buffers_, index, "buffer");
  const auto contents = [&]() -> ByteView {
    if (resource.uri.empty()) {
      if (index != 0 || !binary_chunk_) throw input_error("has neither a URI nor a GLB chunk");
      return *binary_chunk_;
    }
    if (auto data = data_in(resource.uri)) return storage_.emplace_back(std::move(*data));
    const auto path = locate_uri(source_, resource.uri);
    if (!path) throw input_error("{}", not_found(resource.uri));
    return cached(contents_by_path_, real_path(*path),
                  [&] { return ByteView(storage_.emplace_back(source_.read(*path))); });
  };
  return cached(loaded_buffers_, index, [&] {
    const ByteView bytes = within(fmt::format("buffer {}", index), contents);
    if (bytes.size() < resource.length) {
      throw input_error("buffer {} is truncated: it has {} of its {} bytes", index, bytes.size(), resource.length);
    }
    return bytes.first(resource.length);
  });
}

ByteView GltfFile::decompress(const Extension& meshopt) {
  const ByteView packed = slice(buffer(meshopt["buffer"].integer(-1)), meshopt["byteOffset"].integer(0),
                                meshopt["byteLength"].integer(0), "buffer");
  const std::size_t count = meshopt["count"].integer(0);
  const std::size_t stride = meshopt["byteStride"].integer(0);
  const std::string mode = meshopt["mode"].text();
  const std::string filter = meshopt["filter"].text();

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

ByteView GltfFile::view(std::int64_t index) {
  const tinygltf::BufferView& view = item(json_->bufferViews, index, "buffer view");
  return within(fmt::format("buffer view {}", index), [&] {
    const Extension meshopt(view.extensions, "EXT_meshopt_compression");
    if (meshopt) return cached(decompressed_views_, index, [&] { return decompress(meshopt); });
    return slice(buffer(view.buffer), view.byteOffset, view.byteLength, "buffer");
  });
}

Accessor GltfFile::describe(int accessor) const {
  const tinygltf::Accessor& written = item(json_->accessors, accessor, "accessor");
  Accessor result{.count = written.count,
                  .component_type = written.componentType,
                  .components = tinygltf::GetNumComponentsInType(written.type),
                  .normalized = written.normalized};
  within(fmt::format("accessor {}", accessor), [&] {
    check_vertex_count(result.count);
    result.element_size();
  });
  return result;
}

Accessor GltfFile::load_accessor(int index) {
  static constexpr std::array<std::uint8_t, 64> zeros{};
  Accessor accessor = describe(index);
  const tinygltf::Accessor& written = json_->accessors[index];
  const std::size_t size = accessor.element_size();
  return within(fmt::format("accessor {}", index), [&] {
    if (written.bufferView == -1) {
      source_.spend(accessor.count, size);
      accessor.data = zeros.data();
    } else {
      const ByteView bytes = view(written.bufferView);
      accessor = bound(accessor, bytes, written.byteOffset, json_->bufferViews[written.bufferView].byteStride);
    }
    const auto& sparse = written.sparse;
    if (!sparse.isSparse) return accessor;

    Accessor changes = accessor;
    changes.count = sparse.count;
    if (changes.count > accessor.count) throw input_error("its sparse count is out of range");
    changes = bound(changes, view(sparse.values.bufferView), sparse.values.byteOffset);
    const Accessor places = bound({.count = changes.count, .component_type = sparse.indices.componentType},
                                  view(sparse.indices.bufferView), sparse.indices.byteOffset);
    if (written.bufferView != -1) source_.spend(accessor.count, size);
    const auto dense = std::make_shared<Bytes>(accessor.count * size);
    for (std::size_t i = 0; i < accessor.count; ++i) {
      std::memcpy(dense->data() + i * size, accessor.data + i * accessor.stride, size);
    }
    for (std::size_t i = 0; i < changes.count; ++i) {
      const std::size_t place = places.index(i);
      if (place >= accessor.count) throw input_error("sparse index {} is out of range", place);
      std::memcpy(dense->data() + place * size, changes.data + i * size, size);
    }
    accessor.storage = dense;
    return bound(accessor, *dense, 0);
  });
}

const Accessor& GltfFile::accessor(int index) {
  return cached(loaded_accessors_, index, [&] { return load_accessor(index); });
}

std::optional<ImageFile> GltfFile::load_image(std::int64_t index) {
  const Resource& resource = item(images_, index, "image");
  return within(fmt::format("image {}", index), [&]() -> std::optional<ImageFile> {
    std::optional<Bytes> bytes = data_in(resource.uri);
    if (resource.uri.empty()) {
      const ByteView stored = view(resource.view);
      source_.spend(stored.size(), 1);
      bytes.emplace(stored.begin(), stored.end());
    }
    const std::optional<std::string> path =
        bytes ? fmt::format("{}: image {}", source_.path(), index) : locate_uri(source_, resource.uri);
    if (!path) source_.report_missing("the texture " + not_found(resource.uri));
    if (!path || !source_.is_decodable(*path)) return std::nullopt;
    return ImageFile{*path, bytes ? std::make_shared<Bytes>(std::move(*bytes)) : nullptr, false, true};
  });
}

const std::optional<ImageFile>& GltfFile::image(std::int64_t index) {
  return cached(loaded_images_, index, [&] { return load_image(index); });
}

}  // namespace texrender::models
