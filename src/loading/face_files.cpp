#include "loading/face_files.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "image/decode.hpp"

namespace texrender {
namespace {

constexpr const char* opengl_order = "posx,negx,posy,negy,posz,negz";
constexpr const char* unity_order = "negx,posx,posy,negy,posz,negz";
constexpr const char* quake_order = "negx,posx,posy:90,negy:270,posz,negz";
constexpr const char* irrlicht_order = "posx,negx,posy:90,negy:270,posz,negz";
constexpr const char* minecraft_order = "posz,posx,negz,negx,posy,negy";

struct Naming {
  std::array<const char*, 6> names;
  const char* likeliest = nullptr;  ///< Where the names do not settle the order.
  bool is_numbered = false;
};

/// The first few namings are looked for first, and only at the end of a name.
constexpr std::size_t basic_namings = 4;
constexpr auto namings = std::to_array<Naming>({
    {face_names},
    {{"pos_x", "neg_x", "pos_y", "neg_y", "pos_z", "neg_z"}},
    {{"px", "nx", "py", "ny", "pz", "nz"}},
    {{"right", "left", "top", "bottom", "front", "back"}},
    {{"pos-x", "neg-x", "pos-y", "neg-y", "pos-z", "neg-z"}},
    {{"xpos", "xneg", "ypos", "yneg", "zpos", "zneg"}},
    {{"x_pos", "x_neg", "y_pos", "y_neg", "z_pos", "z_neg"}},
    {{"positivex", "negativex", "positivey", "negativey", "positivez", "negativez"}},
    {{"positive_x", "negative_x", "positive_y", "negative_y", "positive_z", "negative_z"}},
    {{"xp", "xn", "yp", "yn", "zp", "zn"}},
    {{"right", "left", "up", "down", "front", "back"}, unity_order},
    {{"east", "west", "up", "down", "north", "south"}, opengl_order},
    {{"east", "west", "top", "bottom", "north", "south"}, opengl_order},
    {{"east", "west", "zenith", "nadir", "north", "south"}, opengl_order},
    {{"e", "w", "u", "d", "n", "s"}, opengl_order},
    {{"rt", "lf", "up", "dn", "ft", "bk"}, quake_order},
    {{"rt", "lf", "up", "dn", "fr", "bk"}, opengl_order},
    {{"r", "l", "u", "d", "f", "b"}, opengl_order},
    {{"+x", "-x", "+y", "-y", "+z", "-z"}},
    {{"x+", "x-", "y+", "y-", "z+", "z-"}},
    {{"0", "1", "2", "3", "4", "5"}, minecraft_order, true},
    {{"1", "2", "3", "4", "5", "6"}, opengl_order, true},
});

/// Files that share a naming, and what stands before and after the face's name.
struct FaceSet {
  std::size_t naming = 0;
  std::string prefix;
  std::string suffix;
  std::array<std::vector<std::string>, 6> files;

  auto found() const {
    return std::ranges::count_if(files, [](const auto& each) { return !each.empty(); });
  }
  /// Among several complete sets, the one of the lowest rank is taken.
  int rank() const { return naming < basic_namings && suffix.empty() ? 0 : namings.at(naming).is_numbered ? 2 : 1; }
};

bool is_image_name(const std::string& name) {
  return !name.starts_with('.') && is_image_path(name);
}

std::vector<FaceSet> face_sets(const std::vector<std::string>& names) {
  std::map<std::tuple<std::size_t, std::string, std::string>, FaceSet> sets;
  for (const std::string& name : names) {
    const std::string stem = lower_case(stem_of(name));
    for (std::size_t i = 0; i < 6 * namings.size() && is_image_name(name); ++i) {
      const std::string_view word = namings.at(i / 6).names.at(i % 6);
      for (std::size_t at = stem.find(word); at != std::string::npos; at = stem.find(word, at + 1)) {
        const FaceSet empty{i / 6, stem.substr(0, at), stem.substr(at + word.size())};
        sets.try_emplace({empty.naming, empty.prefix, empty.suffix}, empty)
            .first->second.files.at(i % 6)
            .push_back(name);
      }
    }
  }
  std::vector<FaceSet> list;
  for (auto& [key, set] : sets) {
    if (set.rank() == 0 || set.found() > 2) list.push_back(std::move(set));
  }
  std::ranges::stable_sort(list, {}, [](const FaceSet& set) { return std::pair(-set.found(), set.rank()); });
  return list;
}

/// For names that differ in more than the face's word, as "sky_0_front+z" and "sky_1_back-z" do.
std::optional<FaceSet> loose_face_set(const std::vector<std::string>& names) {
  const auto has_word = [](const std::string& name, std::string_view word) {
    const std::string stem = " " + stem_of(name) + " ";
    const std::string lower = lower_case(stem);
    for (std::size_t at = lower.find(word); at != std::string::npos; at = lower.find(word, at + 1)) {
      const bool starts = std::isalpha(lower[at - 1] & 127) == 0 || stem[at] != lower[at];
      if (starts && std::islower(stem[at + word.size()] & 127) == 0) return true;
    }
    return false;
  };
  for (std::size_t naming = 0; naming < namings.size(); ++naming) {
    FaceSet set{naming, "", "..."};
    std::set<std::string> used;
    for (std::size_t face = 0; face < 6 && namings[naming].names[0][1] != '\0'; ++face) {
      for (const std::string& name : names) {
        if (!is_image_name(name) || !has_word(name, namings[naming].names[face])) continue;
        set.files[face].push_back(name);
        used.insert(name);
      }
    }
    if (used.size() == 6 && std::ranges::all_of(set.files, [](const auto& each) { return each.size() == 1; }))
      return set;
  }
  return std::nullopt;
}

Conventions conventions_of(std::initializer_list<const char*> orders) {
  Conventions conventions;
  for (const char* order : orders) conventions.orders.push_back(parse_face_order(order));
  return conventions;
}

}  // namespace

Conventions named_conventions() {
  return conventions_of({opengl_order, unity_order, quake_order, irrlicht_order, "posx,negx,negy,posy,posz,negz",
                         "posx,negx,posy,negy,posz,negz:180"});
}

Conventions listed_conventions() {
  return conventions_of({opengl_order, minecraft_order, unity_order, "posz,negx,negz,posx,posy,negy",
                         "negx,posz,posx,negz,posy,negy", "negx,posz,posx,negz,negy,posy",
                         "posz,negz,negx,posx,posy,negy", "posz,negz,posx,negx,posy,negy",
                         "posz,negz,posy,negy,posx,negx", "posz,negz,posy,negy,negx,posx"});
}

FaceFiles find_faces(const std::string& folder, FileReader& files) {
  const std::vector<std::string> listed = files.list(folder);
  std::vector<FaceSet> sets = face_sets(listed);
  if (sets.empty() || sets.front().found() < 6) {
    if (const std::optional<FaceSet> loose = loose_face_set(listed)) sets = {*loose};
  }
  if (sets.empty()) {
    throw input_error(
        "{}: no cubemap faces here; name them posx ... negz, px ... nz, 0 ... 5, or right, left, top, "
        "bottom, front, back",
        folder);
  }
  const FaceSet& best = sets.front();
  const Naming& naming = namings.at(best.naming);
  FaceFiles result{.conventions = naming.is_numbered ? listed_conventions() : named_conventions()};
  for (std::size_t face = 0; face < 6; ++face) {
    std::vector<std::string> names = best.files[face];
    if (names.empty())
      throw input_error("{}: the face {}{}{} is missing", folder, best.prefix, naming.names.at(face), best.suffix);
    for (const FaceSet& other : sets) {
      // Unity's "sky_front_[+z]" is one set under two namings.
      const auto holds_it = [&](const auto& each) { return each == best.files[face]; };
      const bool is_same =
          other.naming != best.naming && !naming.is_numbered && std::ranges::any_of(other.files, holds_it);
      if (&other != &best && other.found() == 6 && other.rank() == best.rank() && !is_same)
        names.push_back(other.files[face][0]);
    }
    if (names.size() > 1) {
      throw input_error("{}: {} could each be the face {}; keep one cubemap in a folder, or list its \"faces\"",
                        folder, join(names, " and "), face_names.at(face));
    }
    result.files.push_back({.path = path_in(folder, names[0])});
  }
  result.conventions.is_settled =
      naming.likeliest == nullptr && (best.naming >= basic_namings || best.suffix.empty());
  if (naming.likeliest != nullptr)
    result.conventions.orders.insert(result.conventions.orders.begin(), parse_face_order(naming.likeliest));
  return result;
}

}  // namespace texrender
