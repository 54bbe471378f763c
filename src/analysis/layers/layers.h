/* Thin cells for the Stokes layer, cut into the mesh of a problem. */
#ifndef FP_ANALYSIS_LAYERS_LAYERS_H
#define FP_ANALYSIS_LAYERS_LAYERS_H

#include "fsiplate/layers.h"
#include "model/problem.h"

typedef struct {
  double thinnest, thickest; /* the depths δ to resolve; both are 0 without viscosity */
  const bool *is_swept;      /* for each cell, whether its walls get layers; NULL for all */
  fp_layer_request request;  /* that it answers */
} fp_layer_plan;

/* A copy of the problem, for the host, on its mesh with layers and with graded rims and corners. */
fsiplate_status fp_cut_layers(const fsiplate_problem *problem, fp_layer_plan plan,
                              fsiplate_problem **layered);

/* The same, with the plan that a request leads to. */
fsiplate_status fp_cut_layers_on_request(const fsiplate_problem *problem, fp_layer_request request,
                                         fsiplate_problem **layered);

#endif
