// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-kernels.h"
#include "netmimo-precoder.h"
#include "netmimo-scratch.h"

namespace ns3::netmimo
{

/**
 * Makes each beam orthogonal to every other estimate: the paper's LZFBF. Chosen by its TypeId.
 *
 * With A the estimates scaled to unit length, the beams are the first columns of A (A^H A)^-1.
 * Where A is singular or too ill-conditioned for single precision, the fallback is
 * A (A^H A + 1e-10 I)^-1 in double precision. That still meets every null that can be met, and
 * meets the others in the least-squares sense.
 */
class ZeroForcingPrecoder : public Precoder
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

  private:
    Outcome DoPrecode(const ClusterKnowledge& knowledge, MatrixView beams) override;

    /// The fallback.
    void PrecodeRegularised(const MatrixView& directions, MatrixView beams);

    Scratch<std::complex<float>> m_directions;    //!< A
    Scratch<std::complex<float>> m_work;          //!< For the kernel
    Scratch<std::complex<double>> m_fallbackWork; //!< For the fallback
};

NS_OBJECT_ENSURE_REGISTERED(ZeroForcingPrecoder);

TypeId
ZeroForcingPrecoder::GetTypeId()
{
    static TypeId tid = TypeId("ns3::netmimo::ZeroForcingPrecoder")
                            .SetParent<Precoder>()
                            .SetGroupName("NetMimo")
                            .AddConstructor<ZeroForcingPrecoder>();
    return tid;
}

Precoder::Outcome
ZeroForcingPrecoder::DoPrecode(const ClusterKnowledge& knowledge, MatrixView beams)
{
    const Eigen::Index rows = knowledge.estimates.rows();
    const Eigen::Index columns = knowledge.estimates.cols();

    // Scaling changes no beam's direction, and takes the spread of the gains out of the
    // condition number.
    MatrixView directions(m_directions.Reserve(rows * columns), rows, columns);
    directions = knowledge.estimates;
    NormaliseColumns(directions);

    if (GetKernels().pseudoInvert(directions.data(),
                                  rows,
                                  columns,
                                  beams.cols(),
                                  m_work.Reserve(2 * columns * (rows + 2 * columns)),
                                  beams.data()))
    {
        return Outcome::REGULAR;
    }
    PrecodeRegularised(directions, beams);
    return Outcome::FALLBACK;
}

void
ZeroForcingPrecoder::PrecodeRegularised(const MatrixView& directions, MatrixView beams)
{
    // Far above the 1e-14 by which rounding separates parallel columns, far below any real gap.
    constexpr double loading = 1e-10;

    using WideView = Eigen::Map<Eigen::MatrixXcd>;
    const Eigen::Index rows = directions.rows();
    const Eigen::Index columns = directions.cols();
    WideView a(m_fallbackWork.Reserve(2 * columns * (rows + columns)), rows, columns);
    WideView gram(a.data() + a.size(), columns, columns);
    WideView weights(gram.data() + gram.size(), columns, beams.cols());
    WideView wideBeams(weights.data() + weights.size(), rows, beams.cols());

    a = directions.cast<std::complex<double>>();
    gram.noalias() = a.adjoint() * a;
    gram.diagonal().array() += loading;
    weights.setIdentity();
    Eigen::LLT<Eigen::Ref<Eigen::MatrixXcd>>(gram).solveInPlace(weights);
    wideBeams.noalias() = a * weights;
    beams = wideBeams.cast<std::complex<float>>();
}

} // namespace ns3::netmimo
