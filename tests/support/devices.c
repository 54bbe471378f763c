#include "devices.h"

#include <stdlib.h>

#include <stdio.h>

static double random_scale(uint64_t *seed, double low, double high) {
  return exp(random_real(seed, log(low), log(high)));
}

static device_plate draw_plate(uint64_t *seed, double length) {
  static const device_plate materials[] = {{2e6, 0.49, .density = 970},
                                           {70e9, 0.22, .density = 2500},
                                           {193e9, 0.29, .density = 8000},
                                           {169e9, 0.28, .density = 2330}};
  device_plate plate = materials[random_below(seed, FP_COUNT(materials))];
  plate.thickness = length * random_scale(seed, 0.002, 0.1);
  plate.edge = random_below(seed, 2);
  return plate;
}

static double rigidity_of(device_plate plate) {
  return plate.young * pow(plate.thickness, 3) / (12 * (1 - plate.poisson * plate.poisson));
}

double device_period(const device *self) {
  const device_plate lid = self->chambers[0].lid;
  const double k = FP_PI * hypot(1 / self->length, 1 / self->width);
  const double mass = lid.density * lid.thickness + self->density / k / tanh(k * self->gap);
  return 2 * FP_PI / (k * k * sqrt(rigidity_of(lid) / mass));
}

/* The signal bends the lid by a small part of its thickness. */
static double draw_amplitude(uint64_t *seed, const device *self, const device_chamber *chamber) {
  const double deflection = chamber->lid.thickness * random_scale(seed, 1e-4, 0.1);
  if (chamber->layout == FILLED)
    return deflection * self->length / self->gap / (20 * self->step);
  if (chamber->layout == FLUSHED)
    return random_scale(seed, 1e-6, 1e-2);
  return fmin(1e4, 100 * deflection * rigidity_of(chamber->lid) / pow(self->width, 4));
}

device draw_device(uint64_t *seed) {
  static const double fluids[][2] = {{1.2, 1.8e-5}, {998, 1e-3}, {900, 0.1}};
  const double *fluid = fluids[random_below(seed, FP_COUNT(fluids))];
  device self = {.cells = {4, 3, 2}, .density = fluid[0], .viscosity = fluid[1]};
  self.length = random_scale(seed, 50e-6, 50e-3);
  self.width = self.length * random_real(seed, 0.4, 1);
  self.gap = self.length * random_scale(seed, 0.01, 1);
  self.chamber_count = random_below(seed, 3) == 0 ? 2 : 1;
  for (int c = 0; c < self.chamber_count; c++) {
    device_chamber *chamber = &self.chambers[c];
    chamber->layout = random_below(seed, LAYOUTS);
    chamber->is_sine = random_below(seed, 2);
    chamber->ambient = 101325 * (double)random_below(seed, 2);
    chamber->lid = draw_plate(seed, self.length);
    if (random_below(seed, 3) == 0)
      chamber->floor = draw_plate(seed, self.length);
    if (c == 0)
      self.step = random_scale(seed, device_period(&self) / 1000, 100);
    chamber->amplitude = draw_amplitude(seed, &self, chamber);
  }
  self.chambers[0].lid.element =
      random_below(seed, 2) ? FSIPLATE_ELEMENT_KIRCHHOFF : FSIPLATE_ELEMENT_AUTO;
  self.inner = draw_plate(seed, self.length);
  if (self.chamber_count == 1 && random_below(seed, 3) > 0)
    self.variant = 1 + random_below(seed, LOOSE);
  if (self.variant >= MEMBRANE)
    self.cells[2] = 4;
  return self;
}

static double signal_of(const device *self, const device_chamber *chamber, double time) {
  return chamber->amplitude * (chamber->is_sine ? sin(time / (4 * self->step)) : 1);
}

double chamber_datum(const device *self, int chamber, double time) {
  const device_chamber *own = &self->chambers[chamber];
  return own->layout == PORT ? own->ambient + signal_of(self, own, time) : own->ambient;
}

int chamber_at(const device *self, const double point[3]) {
  return point[1] > self->width * (1 + 0.5 / self->cells[1]);
}

typedef enum {
  INLET_PRESSURE,
  OUTLET_PRESSURE,
  INFLOW,
  LID_LOAD,
  FLOOR_LOAD,
  INNER_LOAD
} datum_kind;

typedef struct {
  device device;
  int chamber;
  datum_kind kind;
  bool in_gauge;
} drive;

static double drive_at(const drive *self, double time, const double point[3]) {
  const device *whole = &self->device;
  const device_chamber *chamber = &whole->chambers[self->chamber];
  const double signal = signal_of(whole, chamber, time);
  const double datum = self->in_gauge ? chamber_datum(whole, self->chamber, time) : 0;
  const double y = point[1] / whole->width - self->chamber * (1 + 1.0 / whole->cells[1]);
  const double z = point[2] / whole->gap;
  if (self->kind == INFLOW)
    return signal * 16 * y * (1 - y) * z * (1 - z);
  if (self->kind == INNER_LOAD)
    return chamber->layout <= SEALED ? 0.1 * signal * (1 + y) : 0;
  if (self->kind == INLET_PRESSURE || self->kind == OUTLET_PRESSURE)
    return (chamber->ambient + (self->kind == INLET_PRESSURE ? signal : 0)) - datum;
  const bool is_driven = self->kind == LID_LOAD && chamber->layout == SEALED;
  return ((is_driven ? signal * (1 + point[0] / whole->length) : 0) - chamber->ambient) + datum;
}

static int sample_drive(void *user, double time, int64_t count, const double *points,
                        int64_t components, double *values) {
  for (int64_t i = 0; i < count; i++)
    values[i * components] = drive_at(user, time, points + 3 * i);
  return 0;
}

static drive *drive_of(drive like, datum_kind kind) {
  drive *self = items(1, sizeof *self);
  *self = like;
  self->kind = kind;
  return self;
}

static const char *patch_name(const char *side, int chamber) {
  char *name = items(16, 1);
  snprintf(name, 16, "%s%s", side, chamber > 0 ? "2" : "");
  return name;
}

/* Two chambers are one box with an odd number of bricks along y, less the middle ones. */
static bool is_not_between(const double centre[3]) {
  return fabs(centre[1] - 0.5) > 1e-9;
}

static const char *name_by_chamber(const double centre[3], const char *side) {
  return patch_name(side, centre[1] > 0.5);
}

static void put_device_plate(fsiplate_problem *problem, const char *patch, device_plate plate,
                             drive *load) {
  must(fsiplate_problem_add_plate(problem, patch));
  must(fsiplate_problem_set_plate_material(problem, patch, plate.young, plate.poisson,
                                           plate.thickness, plate.density));
  must(fsiplate_problem_set_plate_edge(problem, patch, plate.edge));
  must(fsiplate_problem_set_plate_element(problem, patch, plate.element));
  must(fsiplate_problem_set_plate_load(problem, patch, sample_drive, load));
}

static void put_chamber(fsiplate_problem *problem, drive like) {
  const device_chamber *chamber = &like.device.chambers[like.chamber];
  const chamber_layout layout = chamber->layout;
  const char *left = patch_name("left", like.chamber), *right = patch_name("right", like.chamber);
  put_device_plate(problem, patch_name("top", like.chamber), chamber->lid,
                   drive_of(like, LID_LOAD));
  if (chamber->floor.thickness > 0)
    put_device_plate(problem, patch_name("bottom", like.chamber), chamber->floor,
                     drive_of(like, FLOOR_LOAD));
  if (layout == PORT || layout == THROUGH)
    put_boundary(problem, left, FSIPLATE_BOUNDARY_PRESSURE, sample_drive,
                 drive_of(like, INLET_PRESSURE));
  if (layout == FILLED || layout == FLUSHED)
    put_boundary(problem, left, FSIPLATE_BOUNDARY_VELOCITY, sample_drive, drive_of(like, INFLOW));
  if (layout == THROUGH || layout == FLUSHED)
    put_boundary(problem, right, FSIPLATE_BOUNDARY_PRESSURE, sample_drive,
                 drive_of(like, OUTLET_PRESSURE));
}

static const char *membrane(const double centre[3]) {
  return centre[2] == 0.5 ? "inner" : NULL;
}

static const char *flap(const double centre[3]) {
  return fabs(centre[0] - 0.5) < 0.25 && centre[1] < 2.0 / 3 ? membrane(centre) : NULL;
}

static const char *loose_plate(const double centre[3]) {
  return centre[1] > 1.0 / 3 ? flap(centre) : NULL;
}

static void put_variant(fsiplate_problem *problem, drive like) {
  device_plate inner = like.device.inner;
  const int variant = like.device.variant;
  inner.edge = variant == MEMBRANE ? inner.edge : FSIPLATE_EDGE_FREE;
  if (variant >= MEMBRANE)
    put_device_plate(problem, "inner", inner, drive_of(like, INNER_LOAD));
  if (variant == HALVED)
    put_boundary(problem, "front", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  if (variant == HALVED)
    must(fsiplate_problem_add_edge(problem, "front", FSIPLATE_EDGE_SYMMETRY, NULL, NULL));
  if (variant == FLAP)
    must(fsiplate_problem_add_edge(problem, "front", FSIPLATE_EDGE_CLAMPED, NULL, NULL));
}

fsiplate_problem *device_problem(const device *self, bool in_gauge) {
  box_shape shape = {.cells = {self->cells[0], self->cells[1], self->cells[2]},
                     .size = {self->length, self->width, self->gap}};
  if (self->chamber_count == 2) {
    shape.cells[1] = 2 * self->cells[1] + 1;
    shape.size[1] = self->width * shape.cells[1] / self->cells[1];
    shape.keeps = is_not_between;
    shape.names = name_by_chamber;
  }
  const char *(*const insides[])(const double[3]) = {
      [MEMBRANE] = membrane, [FLAP] = flap, [LOOSE] = loose_plate};
  shape.inside = insides[self->variant];
  fsiplate_problem *problem = fluid_in(box_mesh(shape), self->density, self->viscosity);
  for (int c = 0; c < self->chamber_count; c++)
    put_chamber(problem, (drive){.device = *self, .chamber = c, .in_gauge = in_gauge});
  put_variant(problem, (drive){.device = *self, .in_gauge = in_gauge});
  return problem;
}

void print_device(const device *self) {
  print_message("%.2g x %.2g x %.2g m, fluid %g and %g, step %.2g, variant %d\n", self->length,
                self->width, self->gap, self->density, self->viscosity, self->step, self->variant);
  for (const device_chamber *c = self->chambers; c < self->chambers + self->chamber_count; c++)
    print_message("  layout %d, %s %.2g over %g; lid %.2g of %g Pa; floor %.2g of %g Pa\n",
                  c->layout, c->is_sine ? "sine" : "constant", c->amplitude, c->ambient,
                  c->lid.thickness, c->lid.young, c->floor.thickness, c->floor.young);
}

int draw_setting(const char *name, int otherwise) {
  const char *text = getenv(name);
  return text ? (int)strtol(text, NULL, 10) : otherwise;
}
