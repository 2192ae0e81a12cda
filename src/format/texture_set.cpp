#include "format/texture_set.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "image/decode.hpp"
#include "scene/udim.hpp"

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
constexpr const char* packed_unity = "metallicsmoothness metalsmoothness metallicgloss maskmap";

const std::vector<Meaning> meanings{
    {"color colour col basecolor basecolour albedo alb diffuse diff diffusecolor albedotransparency",
     MapKind::Color},
    {"basemap bc alphamasked albedoalpha", MapKind::Color, 1},
    {"d", MapKind::Color, 2},
    {"a b c", MapKind::Color, 3},
    {"normalgl normalopengl normalogl norgl nrmgl", MapKind::Normal},
    {"normal normals nor nrm nrml norm", MapKind::Normal, 1},
    {"normaldx normaldirectx nordx nrmdx", MapKind::Normal, 2, {}, true},
    {"normalbump n", MapKind::Normal, 3},
    {"height displacement displace disp dsp", MapKind::Height},
    {"bump", MapKind::Height, 1},
    {"h", MapKind::Height, 2},
    {"depth", MapKind::Height, 4, {}, true},
    {"roughness rough rgh", MapKind::Roughness},
    {"gloss glossiness glossy smoothness", MapKind::Roughness, 1, {}, true},
    {"r", MapKind::Roughness, 5},
    {"metallic metalness metal metalic met", MapKind::Metallic},
    {"m", MapKind::Metallic, 5},
    {"ao occlusion ambientocclusion mixedao occ", MapKind::Occlusion},
    {"emissive emission emit emi emissioncolor emissivecolor", MapKind::Emissive},
    {"e", MapKind::Emissive, 1},
    {"opacity alpha", MapKind::Opacity},
    {"alphamasked", MapKind::Opacity, 1, Channel::Alpha},
    {packed_orm, MapKind::Occlusion, 2, Channel::Red},
    {packed_orm, MapKind::Roughness, 2, Channel::Green},
    {packed_orm, MapKind::Metallic, 2, Channel::Blue},
    {packed_gltf, MapKind::Roughness, 3, Channel::Green},
    {packed_gltf, MapKind::Metallic, 3, Channel::Blue},
    {packed_unity, MapKind::Metallic, 4, Channel::Red},
    {packed_unity, MapKind::Roughness, 4, Channel::Alpha, true},
    {"specularsmoothness specgloss", MapKind::Roughness, 4, Channel::Alpha, true},
    {"maskmap", MapKind::Occlusion, 4, Channel::Green},
    // These spell their channels: occlusion, roughness, metal, displacement and fuzz.
    {"ordp ord", MapKind::Occlusion, 4, Channel::Red},
    {"ordp ord dpr dprf mra mrao", MapKind::Roughness, 4, Channel::Green},
    {"ordp ord", MapKind::Height, 3, Channel::Blue},
    {"dpr dprf", MapKind::Height, 3, Channel::Red},
    {"rma rmao", MapKind::Roughness, 4, Channel::Red},
    {"rma rmao", MapKind::Metallic, 4, Channel::Green},
    {"mra mrao", MapKind::Metallic, 4, Channel::Red},
    {"rma rmao mra mrao", MapKind::Occlusion, 4, Channel::Blue},
    // These names end like maps that we read, but are other maps.
    {"specularcolor sheencolor subsurfacecolor scatteringcolor coatcolor sheenroughness coatroughness coatnormal "
     "clearcoatroughness clearcoatnormal bentnormal worldnormal worldspacenormal roughao"},
};

/// One way to take a file's name as that of its set, followed by a kind of map.
struct NameReading {
  Words set_name;
  std::vector<const Meaning*> meanings;
  std::string kind;
};

struct ImageName {
  std::string file;
  /// "RedBrick01_2K-JPG_NormalGL" has red, brick, 01, normal and gl. Words for a resolution, a file type or a
  /// version are left out.
  Words words;
  int version = 0;  ///< Poliigon's VAR2 or Megascans' LOD2. Of Poliigon's two depths, 16 bits come first.

  explicit ImageName(std::string name) : file(std::move(name)) {
    const std::string stem = stem_of(file);
    enum class Sort { Other, Digit, Small, Capital };
    const auto sort_at = [&](std::size_t i) {
      const auto c = static_cast<unsigned char>(i < stem.size() ? stem[i] : ' ');
      if (c >= '0' && c <= '9') return Sort::Digit;
      return c >= 'A' && c <= 'Z' ? Sort::Capital : (c >= 'a' && c <= 'z') || c > 127 ? Sort::Small : Sort::Other;
    };
    for (std::size_t start = 0, end = 1; start < stem.size(); start = end++) {
      if (sort_at(start) == Sort::Other) continue;
      const Sort rest =
          sort_at(start) == Sort::Capital && sort_at(end) == Sort::Small ? Sort::Small : sort_at(start);
      while (sort_at(end) == rest && !(rest == Sort::Capital && sort_at(end + 1) == Sort::Small)) ++end;
      add(lower_case(stem.substr(start, end - start)), start > 0 && sort_at(start - 1) == Sort::Digit);
    }
  }

  void add(const std::string& word, bool follows_digit) {
    static const std::set<std::string> units{"k", "bit", "px", "x"};
    static const std::set<std::string> idle{"jpg", "jpeg", "png",     "exr", "tif",    "tiff",
                                            "map", "tex",  "texture", "raw", "linear", "srgb"};
    const std::string last = words.empty() ? "" : words.back();
    if (units.contains(word) && follows_digit && !words.empty()) {
      words.pop_back();
    } else if ((last == "var" || last == "lod") && parse_number(word)) {
      version = static_cast<int>(std::min(*parse_number(word), 99.0));
      words.pop_back();
    } else if (word == "16" && (last == "disp" || last == "nrm" || last == "bump")) {
      version = -1;
    } else if (!idle.contains(word) || (word == "map" && (last == "mask" || last == "base"))) {
      words.push_back(word);
    }
  }

  /// The one with the longest kind first.
  std::vector<NameReading> readings() const {
    auto end = words.end();
    while (end != words.begin() && parse_number(end[-1])) --end;
    std::vector<NameReading> found;
    for (auto kind = words.begin(); kind != end; ++kind) {
      NameReading reading{{words.begin(), kind}, {}, join({kind, end}, "")};
      const auto is_spelled = [&](const std::string& kind_of_map) {
        return reading.kind == kind_of_map || (kind_of_map.size() > 1 && reading.kind == kind_of_map + "map");
      };
      for (const Meaning& meaning : meanings) {
        if (std::ranges::any_of(split(meaning.spellings, ' '), is_spelled)) reading.meanings.push_back(&meaning);
      }
      if (!reading.meanings.empty()) found.push_back(std::move(reading));
    }
    return found;
  }
};

bool begins_with(const Words& words, const Words& start) {
  return std::mismatch(start.begin(), start.end(), words.begin(), words.end()).first == start.end();
}

/// Single letters name maps only beside a normal map or a longer name, and not among the sides of a skybox.
bool letters_name_maps(const std::vector<ImageName>& images, const Words& set_name) {
  bool has_witness = false;
  for (const ImageName& image : images) {
    if (!begins_with(image.words, set_name) || image.words.size() == set_name.size()) continue;
    if (image.words.back() == "u" || image.words.back() == "w") return false;
    for (const NameReading& reading : image.readings())
      has_witness |= reading.set_name == set_name && (reading.kind.size() > 1 || reading.kind == "n");
  }
  return has_witness;
}

/// The name that most files share, with how many do; of those, the shortest.
std::pair<Words, int> usual_name(const std::vector<ImageName>& images) {
  std::map<Words, int> votes;
  for (const ImageName& image : images) {
    for (const NameReading& reading : image.readings()) ++votes[reading.set_name];
  }
  for (const ImageName& image : images) {
    if (votes.contains(image.words)) ++votes[image.words];
  }
  if (votes.empty()) return {};
  return *std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
}

/// The files as the tiles of one image, if their names differ only in a tile's number.
std::optional<MapFile> as_tiles(const std::vector<MapFile>& files, const std::string& folder) {
  Words names;
  for (const MapFile& file : files) names.push_back(file.name);
  MapFile whole = std::ranges::max(files, {}, [](const MapFile& file) { return file.name.size(); });
  const std::string longest = whole.name;
  const auto is_digit = [&](std::size_t i) { return i < longest.size() && longest[i] >= '0' && longest[i] <= '9'; };
  for (std::size_t at = longest.size(); at-- > 0;) {
    if (!is_digit(at) || !is_digit(at + 3) || is_digit(at - 1) || is_digit(at + 4)) continue;
    whole.name = longest.substr(0, at) + udim_mark + longest.substr(at + 4);
    whole.tiles = tiles_among(names, path_in(folder, whole.name));
    if (whole.tiles.size() == files.size()) return whole;
  }
  return std::nullopt;
}

/// A lone number such as 1024 is a tile's only if some map of the set has several.
void join_tiles(TextureSet& set) {
  const auto has_several = [&](const auto& slot) {
    return slot.second.size() > 1 && as_tiles(slot.second, set.folder);
  };
  if (std::ranges::none_of(set.candidates, has_several)) return;
  for (auto& [kind, files] : set.candidates) {
    if (const std::optional<MapFile> whole = as_tiles(files, set.folder)) files = {*whole};
  }
}

TextureSet sorted_into_slots(const std::string& folder, const std::vector<ImageName>& images) {
  const auto [set_name, sharers] = usual_name(images);
  const bool takes_letters = sharers > 1 && letters_name_maps(images, set_name);
  TextureSet set{folder};
  std::map<MapKind, std::pair<int, int>> ranks;
  std::set<std::string> strangers;
  const auto offer = [&](const ImageName& image, const Meaning& meaning, bool is_inverted) {
    const std::pair rank(meaning.rank, image.version);
    if (!meaning.kind || rank > ranks.try_emplace(*meaning.kind, rank).first->second) return;
    std::vector<MapFile>& files = set.candidates[*meaning.kind];
    if (std::exchange(ranks[*meaning.kind], rank) > rank) files.clear();
    files.push_back({image.file, meaning.channel, is_inverted});
  };
  for (const ImageName& image : images) {
    // The set's bare name, which may well end in "metal", is a preview's if another file is the colour.
    if (sharers > 1 && image.words == set_name && !set_name.empty()) offer(image, {"", MapKind::Color, 9}, false);
    std::vector<NameReading> ways = image.readings();
    std::erase_if(ways, [&, &usual = set_name](const NameReading& way) {
      return way.kind.size() == 1 && !(takes_letters && way.set_name == usual);
    });
    if (ways.empty() || begins_with(set_name, image.words)) continue;
    const auto usual = std::ranges::find(ways, set_name, &NameReading::set_name);
    const NameReading& reading = usual != ways.end() ? *usual : ways.front();
    if (sharers > 1 && !begins_with(reading.set_name, set_name) && !begins_with(set_name, reading.set_name))
      strangers.insert(image.file);
    // T_Name_N is Unreal's, whose normals have green down.
    const bool is_unreals = reading.kind == "n" && image.file.starts_with("T_");
    for (const Meaning* meaning : reading.meanings) offer(image, *meaning, meaning->is_inverted || is_unreals);
  }
  for (const ImageName& image : images) set.passed_over.push_back(image.file);
  for (const auto& [kind, files] : set.candidates) {
    for (const MapFile& file : files) std::erase(set.passed_over, file.name);
    if (files.size() == 1 && strangers.contains(files[0].name)) {
      set.warnings.push_back(fmt::format(
          "{}: {} is taken as the {} map, though the others have another name; if it is none, move it away", folder,
          files[0].name, name_of(kind)));
    }
  }
  return set;
}

/// Takes off the word that most names end in. False if no two share one.
bool drop_shared_ending(std::vector<ImageName>& images) {
  std::map<std::string, int> endings;
  for (const ImageName& image : images) {
    if (image.words.size() > 1) ++endings[image.words.back()];
  }
  const auto most = std::ranges::max_element(endings, {}, [](const auto& ending) { return ending.second; });
  if (most == endings.end() || most->second < 2) return false;
  for (ImageName& image : images) {
    if (image.words.size() > 1 && image.words.back() == most->first) image.words.pop_back();
  }
  return true;
}

/// Words that the names share at their end belong to the set's name, if more slots are filled that way.
TextureSet read_names(const std::string& folder, const Words& names) {
  std::vector<ImageName> images;
  for (const std::string& name : names) {
    if (!name.starts_with('.') && is_image_path(name)) images.emplace_back(name);
  }
  TextureSet set = sorted_into_slots(folder, images);
  for (int dropped = 0; dropped < 8 && drop_shared_ending(images); ++dropped) {
    TextureSet other = sorted_into_slots(folder, images);
    if (other.candidates.size() > std::max<std::size_t>(set.candidates.size(), 1)) set = std::move(other);
  }
  join_tiles(set);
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

std::string TextureSet::lack_of_color() const {
  if (candidates.contains(MapKind::Color) || passed_over.empty()) return {};
  return fmt::format(
      "{}: no image is named as a colour map, and {} passed over; if one is the colour, end its name in _color",
      folder, join(passed_over, ", ") + (passed_over.size() == 1 ? " is" : " are"));
}

TextureSet find_texture_set(const std::string& folder, FileReader& files) {
  const Words names = files.list(folder);
  TextureSet set = read_names(folder, names);
  // Poly Haven's downloads keep their images there.
  const std::string inner = resolve_path(folder, "textures");
  if (set.is_convincing() || !std::ranges::contains(names, "textures") ||
      files.stamp(inner).kind != FileStamp::Kind::Folder)
    return set;
  TextureSet below = read_names(inner, files.list(inner));
  return below.candidates.empty() ? set : below;
}

}  // namespace texrender
