// Builds a map in rivers.colex, opens it again, and searches it.
//
//   cc rivers.c $(pkg-config --cflags --libs colex) -o rivers

#include <colex.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Ends the program after an error. Any other status is passed on.
static colex_status check(colex_status status) {
  if (status < 0) {
    fprintf(stderr, "rivers: %s\n", colex_last_error());
    exit(EXIT_FAILURE);
  }
  return status;
}

int main(void) {
  const char *names[] = {"Rhine", "Danube", "Rhone"};
  const uint64_t lengths[] = {1233, 2850, 814};
  colex_builder *builder;
  colex_dictionary *rivers;
  check(colex_builder_new(COLEX_KIND_U64, 0, &builder));
  for (size_t i = 0; i < 3; i++) {
    colex_value length = {.u64 = lengths[i]};
    check(colex_builder_add_entry(builder, names[i], strlen(names[i]), &length));
  }
  check(colex_builder_finish(builder, &rivers));
  colex_builder_free(builder);
  check(colex_save(rivers, "rivers.colex"));
  colex_dictionary_free(rivers);

  check(colex_open("rivers.colex", 0, &rivers));
  colex_iterator *hits;
  colex_entry hit;
  check(colex_search(rivers, "RH", 2, COLEX_IGNORE_CASE, &hits));
  while (check(colex_next(hits, &hit)) == COLEX_OK) {
    printf("%s %" PRIu64 "\n", hit.key, hit.value.u64);
  }
  colex_iterator_free(hits);
  colex_dictionary_free(rivers);
  return EXIT_SUCCESS;
}
