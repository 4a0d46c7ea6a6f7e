// Eigen computes all eigenvectors or none, and all take several times as long as the rest. LAPACK
// can find a few, but linking to it would need a Fortran runtime at installation. So inverse
// iteration finds them, and Eigen takes over if they fail their check.
#include "coco/denoise/symmetric.h"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <random>

namespace coco {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// A symmetric one, with entries of about 1 at most.
struct Tridiagonal {
  VectorXd diagonal;
  VectorXd beside;

  // Overwrites `v` with the solution of (this - shift) x = v. A pivot is never taken as zero.
  void solve(double shift, VectorXd& v) const {
    constexpr double kLeastPivot = 1e-16;
    VectorXd pivots = diagonal.array() - shift;
    for (Index i = 0; i < v.size(); ++i) {
      if (std::abs(pivots[i]) < kLeastPivot) pivots[i] = kLeastPivot;
      if (i == beside.size()) break;
      const double ratio = beside[i] / pivots[i];
      pivots[i + 1] -= ratio * beside[i];
      v[i + 1] -= ratio * v[i];
    }
    for (Index i = beside.size(); i >= 0; --i) {
      if (i < beside.size()) v[i] -= beside[i] * v[i + 1];
      v[i] /= pivots[i];
    }
  }

  double residual(double value, const VectorXd& v) const {
    VectorXd image = (diagonal.array() - value) * v.array();
    image.head(beside.size()) += beside.cwiseProduct(v.tail(beside.size()));
    image.tail(beside.size()) += beside.cwiseProduct(v.head(beside.size()));
    return image.norm();
  }
};

// Orthonormal eigenvectors for the decreasing `values`, or an empty matrix.
MatrixXd inverse_iteration(const Tridiagonal& matrix, const VectorXd& values) {
  constexpr int kRounds = 3;
  std::mt19937 generator;  // NOLINT(cert-msc32-c,cert-msc51-cpp): the result must be repeatable.
  MatrixXd vectors(matrix.diagonal.size(), values.size());
  VectorXd v(vectors.rows());
  for (Index j = 0; j < values.size(); ++j) {
    const auto earlier = vectors.leftCols(j);
    for (Index i = 0; i < v.size(); ++i) v[i] = static_cast<double>(generator() % 2000) - 999.5;
    for (int round = 0; round < kRounds; ++round) {
      matrix.solve(values[j], v);
      for (int pass = 0; pass < 2; ++pass) v -= earlier * (earlier.transpose() * v);
      v /= v.norm();
    }
    const double overlap = (earlier.transpose() * v).norm();
    if (!(overlap + matrix.residual(values[j], v) / values[0] < 1e-13)) return {};
    vectors.col(j) = v;
  }
  return vectors;
}

}  // namespace

Eigenpairs leading_eigenpairs(const MatrixXd& gram, Index vectors) {
  const double scale = gram.diagonal().maxCoeff();
  Eigen::SelfAdjointEigenSolver<MatrixXd> solver;
  if (vectors > 0 && 3 * vectors < gram.rows() && std::isnormal(scale)) {
    const Eigen::Tridiagonalization<MatrixXd> reduced(gram / scale);
    const Tridiagonal matrix{reduced.diagonal(), reduced.subDiagonal()};
    solver.computeFromTridiagonal(matrix.diagonal, matrix.beside, Eigen::EigenvaluesOnly);
    const VectorXd values = solver.eigenvalues().reverse();
    const MatrixXd found = inverse_iteration(matrix, values.head(vectors));
    if (found.size() > 0) return {scale * values, reduced.matrixQ() * found};
  }
  solver.compute(gram);
  return {solver.eigenvalues().reverse(),
          solver.eigenvectors().rightCols(vectors).rowwise().reverse()};
}

}  // namespace coco
