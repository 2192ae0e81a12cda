#include "format/texture_set.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "image/decode.hpp"

namespace texrender {
namespace {

using Words = std::vector<std::string>;

struct Meaning {
  const char* spellings;  ///< In lower case, with their words run together.
  std::optional<MapKind> kind;
  int rank = 0;  ///< Of several files for one slot, the lowest is taken.
  std::optional<Channel> channel;
  bool is_inverted = false;
};

constexpr const char* packed_orm = "orm arm occlusionroughnessmetallic occlusionroughnessmetalness aoroughmetal";
constexpr const char* packed_gltf = "metallicroughness metalroughness metalrough roughnessmetallic";

const std::vector<Meaning> meanings{
    {"color colour col basecolor basecolour albedo alb diffuse diff diffusecolor albedotransparency",
     MapKind::Color},
    {"normalgl normalopengl normalogl norgl nrmgl", MapKind::Normal},
    {"normal normals nor nrm nrml norm", MapKind::Normal, 1},
    {"normaldx normaldirectx nordx nrmdx", MapKind::Normal, 2, {}, true},
    {"height displacement displace disp dsp", MapKind::Height},
    {"bump", MapKind::Height, 1},
    {"roughness rough rgh", MapKind::Roughness},
    {"gloss glossiness glossy smoothness", MapKind::Roughness, 1, {}, true},
    {"metallic metalness metal metalic met", MapKind::Metallic},
    {"ao occlusion ambientocclusion mixedao occ", MapKind::Occlusion},
    {"emissive emission emit emi emissioncolor emissivecolor", MapKind::Emissive},
    {"opacity alpha", MapKind::Opacity},
    {packed_orm, MapKind::Occlusion, 2, Channel::Red},
    {packed_orm, MapKind::Roughness, 2, Channel::Green},
    {packed_orm, MapKind::Metallic, 2, Channel::Blue},
    {packed_gltf, MapKind::Roughness, 3, Channel::Green},
    {packed_gltf, MapKind::Metallic, 3, Channel::Blue},
    // These end as a map of ours does, and are none.
    {"specularcolor sheencolor subsurfacecolor scatteringcolor coatcolor sheenroughness coatroughness coatnormal "
     "clearcoatroughness clearcoatnormal bentnormal worldspacenormal roughao"},
};

/// "RedBrick01_2K-JPG_NormalGL" has red, brick, 01, normal and gl. Words for a resolution or a file type are left
/// out.
Words words_of(const std::string& stem) {
  enum class Sort { Other, Digit, Small, Capital };
  const auto sort_at = [&](std::size_t i) {
    const auto c = static_cast<unsigned char>(i < stem.size() ? stem[i] : ' ');
    if (c >= '0' && c <= '9') return Sort::Digit;
    return c >= 'A' && c <= 'Z' ? Sort::Capital : (c >= 'a' && c <= 'z') || c > 127 ? Sort::Small : Sort::Other;
  };
  const std::set<std::string> units{"k", "bit", "px", "x"};
  const std::set<std::string> idle{"jpg", "jpeg", "png",     "exr", "tif",    "tiff",
                                   "map", "tex",  "texture", "raw", "linear", "srgb"};
  Words words;
  for (std::size_t start = 0, end = 1; start < stem.size(); start = end++) {
    if (sort_at(start) == Sort::Other) continue;
    const Sort rest = sort_at(start) == Sort::Capital && sort_at(end) == Sort::Small ? Sort::Small : sort_at(start);
    while (sort_at(end) == rest && !(rest == Sort::Capital && sort_at(end + 1) == Sort::Small)) ++end;
    const std::string word = lower_case(stem.substr(start, end - start));
    if (units.contains(word) && start > 0 && sort_at(start - 1) == Sort::Digit && !words.empty()) {
      words.pop_back();
    } else if (!idle.contains(word)) {
      words.push_back(word);
    }
  }
  return words;
}

/// One way to take a file's name as that of its set, followed by a kind of map.
struct NameReading {
  Words set_name;
  std::vector<const Meaning*> meanings;
};

/// The one with the longest kind first.
std::vector<NameReading> readings_of(Words words) {
  while (!words.empty() && parse_number(words.back())) words.pop_back();
  std::vector<NameReading> readings;
  for (auto kind = words.begin(); kind != words.end(); ++kind) {
    NameReading reading{{words.begin(), kind}};
    for (const Meaning& meaning : meanings) {
      if (std::ranges::count(split(meaning.spellings, ' '), join({kind, words.end()}, "")) > 0)
        reading.meanings.push_back(&meaning);
    }
    if (!reading.meanings.empty()) readings.push_back(std::move(reading));
  }
  return readings;
}

bool begins_with(const Words& words, const Words& start) {
  return std::mismatch(start.begin(), start.end(), words.begin(), words.end()).first == start.end();
}

TextureSet sorted_into_slots(const std::string& folder, Words names) {
  std::erase_if(names, [](const std::string& name) { return name.starts_with('.') || !is_image_path(name); });
  std::map<std::string, std::vector<NameReading>> readings;
  std::set<Words> set_names;
  for (const std::string& name : names) {
    for (const NameReading& reading : readings[name] = readings_of(words_of(stem_of(name))))
      set_names.insert(reading.set_name);
  }
  std::map<Words, int> votes;
  for (auto& [name, ways] : readings) {
    // A preview has the set's bare name, which may well end in "metal".
    const Words words = words_of(stem_of(name));
    const auto longer = set_names.lower_bound(words);
    if (longer != set_names.end() && begins_with(*longer, words)) ways.clear();
    for (const NameReading& reading : ways) ++votes[reading.set_name];
  }
  // The name that most files share; of those, the shortest.
  const auto most = std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
  TextureSet set{folder};
  std::map<MapKind, int> ranks;
  std::set<std::string> strangers;
  for (const std::string& name : names) {
    const std::vector<NameReading>& ways = readings[name];
    if (ways.empty()) continue;
    const auto usual = std::ranges::find(ways, most->first, &NameReading::set_name);
    const NameReading& reading = usual != ways.end() ? *usual : ways.front();
    if (most->second > 1 && !begins_with(reading.set_name, most->first) &&
        !begins_with(most->first, reading.set_name))
      strangers.insert(name);
    for (const Meaning* meaning : reading.meanings) {
      if (!meaning->kind || meaning->rank > ranks.try_emplace(*meaning->kind, meaning->rank).first->second)
        continue;
      std::vector<MapFile>& files = set.candidates[*meaning->kind];
      if (std::exchange(ranks[*meaning->kind], meaning->rank) > meaning->rank) files.clear();
      files.push_back({name, meaning->channel, meaning->is_inverted});
    }
  }
  for (const auto& [kind, files] : set.candidates) {
    for (const MapFile& file : files) std::erase(names, file.name);
    if (files.size() == 1 && strangers.contains(files[0].name)) {
      set.warnings.push_back(fmt::format(
          "{}: {} is taken as the {} map, though the others have another name; if it is none, move it away", folder,
          files[0].name, name_of(kind)));
    }
  }
  set.passed_over = std::move(names);
  return set;
}

}  // namespace

const MapFile* TextureSet::map(MapKind kind) const {
  const auto found = candidates.find(kind);
  if (found == candidates.end()) return nullptr;
  if (found->second.size() == 1) return found->second.data();
  Words names;
  for (const MapFile& file : found->second) names.push_back(file.name);
  throw input_error("{}: {} could each be the {} map; keep one of them here, or give the material's own key",
                    folder, join(names, " and "), name_of(kind));
}

TextureSet find_texture_set(const std::string& folder, FileReader& files) {
  const Words names = files.list(folder);
  TextureSet set = sorted_into_slots(folder, names);
  // Poly Haven's downloads keep their images there.
  const std::string inner = resolve_path(folder, "textures");
  if (set.is_convincing() || std::ranges::count(names, "textures") == 0 ||
      files.stamp(inner).kind != FileStamp::Kind::Folder)
    return set;
  TextureSet below = sorted_into_slots(inner, files.list(inner));
  return below.candidates.empty() ? set : below;
}

}  // namespace texrender
