/* Devices in SI: one or two chambers side by side along y, each with a plate on top. */
#ifndef TESTS_SUPPORT_DEVICES_H
#define TESTS_SUPPORT_DEVICES_H

#include "cases.h"

/* How a chamber is driven by its signal. Every plate has the load −ambient. */
typedef enum {
  PORT,    /* the pressure ambient + signal on the left */
  THROUGH, /* the same, and the pressure ambient on the right */
  SEALED,  /* no opening; the lid's load has signal × (1 + x/length) added */
  FILLED,  /* a parabolic inflow on the left, with the signal as its peak, and no outlet */
  FLUSHED, /* the same, and the pressure ambient on the right */
  LAYOUTS
} chamber_layout;

typedef struct {
  double young, poisson, thickness, density; /* a thickness of 0 means no plate */
  fsiplate_edge edge;
  fsiplate_element element;
} device_plate;

typedef struct {
  chamber_layout layout;
  bool is_sine; /* the signal is amplitude × sin(t / (4 step)), or else constant */
  double amplitude, ambient;
  device_plate lid, floor;
} device_chamber;

typedef struct {
  double length, width, gap; /* of a chamber */
  int cells[3];
  double density, viscosity, step;
  int chamber_count;
  device_chamber chambers[2];
  /* A single chamber may have more: a plane of symmetry as its front, or a plate at half its
   * height. */
  enum { PLAIN, HALVED, MEMBRANE, FLAP, LOOSE } variant;
  device_plate inner;
} device;

/* From 50 µm to 50 mm, rubber to silicon, air to oil, and steps from a thousandth of the period to
 * 100 s. */
device draw_device(uint64_t *seed);

/* Of the hinged lid of the first chamber, roughly, with the fluid's mass. */
double device_period(const device *self);

/* Its problem. The first chamber's patches have the names of a box's. With `in_gauge`, each
 * chamber's datum is taken off all its data. */
fsiplate_problem *device_problem(const device *self, bool in_gauge);

double chamber_datum(const device *self, int chamber, double time);

/* The chamber that a point is in. */
int chamber_at(const device *self, const double point[3]);

void print_device(const device *self);

/* A number from the environment, such as how many devices to draw. */
int draw_setting(const char *name, int otherwise);

#endif
