#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/source.hpp"

// The structure of a PLY file (Turk, "The PLY Polygon File Format", 1994), whatever its elements mean.
namespace texrender::models::ply {

enum class Type { Int8, Uint8, Int16, Uint16, Int32, Uint32, Float, Double };

struct Property {
  std::string_view name;
  Type type = Type::Float;
  bool is_list = false;
  Type length_type = Type::Uint8;
};

struct Element {
  std::string_view name;
  std::uint64_t count = 0;
  std::vector<Property> properties;
};

/// Reads the header at once, and then the elements' records in their order.
class Reader {
public:
  Reader(std::string_view file, Source& source);

  /// NaN for a word that is no number.
  double next(Type type);
  /// How many values the property has in this record.
  std::size_t next_length(const Property& property);
  void skip(const Property& property);
  void end_record();
  /// Warns of anything after the last record.
  void finish();

  std::vector<Element> elements;
  std::vector<std::string> textures;  ///< From `comment TextureFile`, as MeshLab writes them.

private:
  void read_header_line(std::string_view keyword, std::string_view line);
  template <class Number>
  double next_binary();

  std::string_view file_;
  Source& source_;
  std::string_view rest_;
  std::string_view format_;
  bool is_text_ = false;
  bool is_big_endian_ = false;
  bool has_a_line_per_record_ = false;
};

}  // namespace texrender::models::ply
