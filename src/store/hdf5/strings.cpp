// Three readers have conflicting needs:
// - Octave stops at a string dataset that is not fixed-length and marked ASCII.
// - netCDF 4.9.0 overruns its buffer if it reads more than one fixed-length string. So the dataset is marked
//   as a bare dimension, which netCDF does not read, and the strings are repeated in an attribute.
// - h5py's asstr() decodes by the marked character set, so text that is not ASCII must be marked UTF-8. The
//   group then gets Octave's own layout, which sends Octave to a subgroup with the same bytes marked ASCII.
#include "store/hdf5/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/locale/utf.hpp>

#include "store/hdf5/calls.hpp"

namespace mg::h5 {
namespace {

Handle fixed_text_type(std::size_t characters, H5T_cset_t character_set) {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, std::max<std::size_t>(characters, 1) + 1));  // Octave relies on a terminating zero
  check(H5Tset_cset(type, character_set));
  return type;
}

Dataset create_texts(const Group& group, const std::string& name, const Handle& type, const Handle& space,
                     const Handle& creation, std::string_view description) {
  check(H5Pset_obj_track_times(creation, false));
  Dataset dataset(H5Dcreate2(group, name.c_str(), type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
  dataset.set("description", std::string(description));
  return dataset;
}

/// A long list is compressed, because the longest string sets the width of all.
void store_fixed(const Group& group, const std::string& name, const std::vector<std::string>& texts,
                 std::string_view description, H5T_cset_t character_set) {
  std::size_t longest = 0;
  for (const std::string& text : texts) longest = std::max(longest, text.size());
  const Handle type = fixed_text_type(longest, character_set), space = space_of({std::ssize(texts)});
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  const hsize_t width = H5Tget_size(type), chunk = (1 << 16) / width + 1;
  if (texts.size() > chunk) {
    check(H5Pset_chunk(creation, 1, &chunk));
    check(H5Pset_deflate(creation, 1));
  }
  Dataset dataset = create_texts(group, name, type, space, creation, description);
  for (hsize_t first = 0; first < texts.size(); first += chunk) {
    const hsize_t count = std::min<hsize_t>(chunk, texts.size() - first);
    std::string rows(count * width, '\0');
    for (hsize_t row = 0; row < count; ++row) texts[first + row].copy(&rows[row * width], longest);
    check(H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, nullptr, &count, nullptr));
    check(H5Dwrite(dataset, type, space_of({static_cast<std::int64_t>(count)}), space, H5P_DEFAULT,
                   rows.data()));
  }
  dataset.make_scale(fmt::format("This is a netCDF dimension but not a netCDF variable.{:10}", texts.size()));
  dataset.close();
}

/// Octave loads such a group as the struct in its subgroup `value`.
void add_octave_wrapper(const Group& group) {
  const std::string kind = "scalar struct";
  const Handle type = fixed_text_type(kind.size(), H5T_CSET_ASCII);
  const Dataset dataset =
      create_texts(group, "type", type, space_of({}), Handle(H5Pcreate(H5P_DATASET_CREATE)),
                   "sends Octave to the group value");
  check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, kind.c_str()));
  group.set("OCTAVE_NEW_FORMAT", 1);
  const std::vector<std::string> earlier = group.names();
  const Group value = group.create_group("value");
  for (const std::string& name : earlier) {
    if (name != "type") check(H5Ocopy(group, name.c_str(), value, name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  }
}

}  // namespace

std::string as_utf8(std::string_view bytes) {
  namespace utf = boost::locale::utf;
  std::string text;
  while (!bytes.empty()) {
    const char* end = bytes.data();
    const bool valid = utf::is_valid_codepoint(utf::utf_traits<char>::decode(end, end + bytes.size()));
    const std::string_view character = bytes.substr(0, valid ? end - bytes.data() : 1);
    text +=
        valid ? std::string(character) : fmt::format("\\x{:02x}", static_cast<unsigned char>(character[0]));
    bytes.remove_prefix(character.size());
  }
  return text;
}

void store_strings(const Group& group, std::string_view name, const std::vector<std::string>& texts,
                   std::string_view description) {
  std::vector<std::string> valid(texts.size());
  std::ranges::transform(texts, valid.begin(), as_utf8);
  const bool ascii = std::ranges::all_of(valid, [](const std::string& text) {
    return std::ranges::all_of(text, [](unsigned char byte) { return byte < 128; });
  });
  const std::string key(name);
  if (!ascii && !group.has("value")) add_octave_wrapper(group);
  if (group.has("value")) store_fixed(group.group("value"), key, valid, description, H5T_CSET_ASCII);
  store_fixed(group, key, valid, description, ascii ? H5T_CSET_ASCII : H5T_CSET_UTF8);

  std::vector<const char*> characters(valid.size());
  std::ranges::transform(valid, characters.begin(), [](const std::string& text) { return text.c_str(); });
  write_raw_attribute(group, key, type_handle(Type::text), {std::ssize(characters)},
                      static_cast<const void*>(characters.data()));
}

}  // namespace mg::h5
