// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_CLUSTER_COUPLING_H
#define NETMIMO_CLUSTER_COUPLING_H

#include "netmimo-deterministic-equivalent.h"

#include <algorithm>
#include <array>

namespace ns3::netmimo
{

/**
 * The large-system couplings between one cluster and each user, with their variances if SPREADS.
 * A user has the gains g_b, and an estimate with the amplitudes x_b = rho sqrt(xi_b). The
 * constraints on its pilot have the directions d, which are orthonormal with the weights eta. The
 * estimate's part along them meets that pilot's beam coherently and, under zero-forcing, no other
 * beam. The rest of the channel meets every beam like noise. For a beam with the fractions f_b at
 * the sites:
 *
 *     overlap     o   = sum of eta_b x_b d_b
 *     free gain   l_b = g_b - x_b^2 + (x_b - sum over the constraints of o d_b)^2
 *     on its pilot      M o^2 + [u] + e,   e = f . l,   u = f . g - e   ([u]: zero-forcing only)
 *     on another        f . l under zero-forcing, and f . g for conjugate beams
 *
 * Where the sites' phases have the correlation kappa, o^2 and the squares in l are kappa times
 * these, plus 1 - kappa times their sum over estimates that each have one site alone. Manual:
 * "Reciprocity".
 *
 * Each coupling like noise is exponential, and two are correlated by about 1 / (M eta).
 * Manual: "Mean powers" and "Variances".
 *
 * SIZE is the number of sites, or 0 for any.
 */
template <size_t SIZE, bool SPREADS>
class ClusterCoupling
{
  public:
    /// The arguments must outlive this. The powers and spreads are by beam, and are added to.
    ClusterCoupling(const ClusterTransmission& cluster,
                    const TransmissionIndex& index,
                    const BeamShapes& shapes,
                    SinrParts* parts,
                    PowerSpread* spreads)
        : m_cluster(cluster),
          m_index(index),
          m_shapes(shapes),
          m_antennas(index.GetNAntennas()),
          m_parts(parts),
          m_spreads(spreads),
          m_firstBeam(index.GetBeam(cluster.served.front().user)),
          m_count(cluster.served.size()),
          m_zeroForcing(cluster.beamforming == Beamforming::MULTI_USER)
    {
        for (uint32_t own = 0; own < m_count; ++own)
        {
            Accumulate(cluster.served[own].dataPower, shapes.GetSiteFractions(own), m_sent);
        }
        for (size_t b = 0; b < GetSize(); ++b)
        {
            // Two zero-forcing beams lie in the M eta + 2 dimensions that the others leave.
            m_correlation[b] = 1 / (m_antennas * shapes.GetFreedoms()[b] + (m_zeroForcing ? 2 : 0));
            m_overloaded = m_overloaded || m_antennas * shapes.GetFreedoms()[b] < 3;
        }
    }

    /// Note more uplink power at the cluster's b-th site, from outside and steady.
    void AddSteady(size_t b, double power)
    {
        m_heard[0].sums[b] += power;
    }

    /**
     * Turn to a user.
     * \param beam its own, in whichever cluster
     * \param rootEnergy of its pilot
     * \param inverseRoots by site: 1 / the root of what that hears on the pilot
     */
    void Relate(uint32_t beam, double rootEnergy, const double* inverseRoots)
    {
        m_beam = beam;
        m_inside = beam - m_firstBeam < m_count;
        for (size_t b = 0; b < GetSize(); ++b)
        {
            m_gain[b] = m_index.GetGain(beam, m_cluster.sites[b]);
            m_rest[b] = m_index.GetCoherence(beam) * m_gain[b] * rootEnergy * inverseRoots[b];
            m_free[b] = std::max(m_gain[b] - m_rest[b] * m_rest[b], 0.0);
        }
        const int32_t first = m_shapes.GetFirstConstraint(m_index.GetPilot(beam));
        const double together = SIZE == 1 ? 1 : m_index.GetSiteCorrelation();
        double coherent = 0;
        if (together < 1)
        {
            const Numbers<SIZE> whole = m_rest;
            for (size_t b = 0; b < GetSize(); ++b)
            {
                m_rest = m_zeros;
                m_rest[b] = whole[b];
                coherent += Constrain(first, 1 - together);
            }
            m_rest = whole;
        }
        coherent += Constrain(first, together);
        m_coPilot = static_cast<uint32_t>(first);
        if (m_coPilot < m_count)
        {
            m_error = Dot(m_shapes.GetSiteFractions(first), m_free.data());
            m_unit = std::max(Dot(m_shapes.GetSiteFractions(first), m_gain.data()) - m_error, 0.0);
            // Zero-forcing owes the beam no null on its own user, which leaves it one dimension
            // more.
            m_array = coherent + (m_zeroForcing ? m_unit : 0);
        }
    }

    /// Add what the user hears of the cluster.
    void AddDownlink()
    {
        const double* leak = GetLeak();
        const bool coPilot = m_coPilot < m_count;
        const double power = coPilot ? m_cluster.served[m_coPilot].dataPower : 0;
        const double* fractions = m_shapes.GetSiteFractions(coPilot ? m_coPilot : 0);
        double diffuse = 0;
        double withCoherent = 0;
        double variance = 0;
        for (size_t b = 0; b < GetSize(); ++b)
        {
            const double others = m_sent.sums[b] - power * fractions[b];
            diffuse += others * leak[b];
            if constexpr (SPREADS)
            {
                const double squares =
                    m_sent.squares[b * GetSize() + b] - Square(power * fractions[b]);
                variance += (others * others - squares) * leak[b] * leak[b] * m_correlation[b];
                withCoherent += power * others * (Square(leak[b]) - Square(m_free[b]));
            }
        }
        (m_inside ? m_parts[m_beam].intraCluster : m_parts[m_beam].interCluster) += diffuse;
        if (coPilot)
        {
            AddCoherent(m_beam, power);
        }
        if constexpr (SPREADS)
        {
            PowerSpread& spread = m_spreads[m_beam];
            variance += Project(m_sent, leak) - Square(power * Dot(fractions, leak));
            (m_inside ? spread.intra : spread.inter).Add(diffuse, std::max(variance, 0.0));
            // Conjugate beams all grow with the length of the user's channel. Manual: "Variances".
            (m_inside ? spread.intra.withSignal : spread.contamination.variance) +=
                (m_inside ? 1 : 2) * withCoherent;
        }
    }

    /// Note what the cluster hears of the user.
    void AddUplink()
    {
        const double power = m_index.GetDataPower(m_beam);
        Accumulate(power, GetLeak(), m_heard[m_inside ? 1 : 0]);
        if (m_coPilot >= m_count)
        {
            return;
        }
        // The combiner on the user's pilot has it apart, and must not count it again.
        const uint32_t receiver = m_firstBeam + m_coPilot;
        const double twice = power * Dot(m_shapes.GetSiteFractions(m_coPilot), GetLeak());
        (m_inside ? m_parts[receiver].intraCluster : m_parts[receiver].interCluster) -= twice;
        AddCoherent(receiver, power);
        if constexpr (SPREADS)
        {
            PowerSpread& spread = m_spreads[receiver];
            auto& diffuse = m_inside ? spread.intra : spread.inter;
            diffuse.variance -= twice * twice;
            diffuse.skew -= twice * twice * twice;
            // Every user of the pilot comes in with the combiner's one array gain. Until
            // FinishUplink(), withSignal holds the mean of what does so.
            const double along = m_inside ? 0 : power;
            spread.contamination.variance += 2 * along * m_unit * spread.contamination.withSignal;
            spread.contamination.withSignal += along * m_array;
        }
    }

    /// Hand what the sites have heard of all users to the combiners.
    void FinishUplink()
    {
        for (uint32_t own = 0; own < m_count; ++own)
        {
            const double* fractions = m_shapes.GetSiteFractions(own);
            m_parts[m_firstBeam + own].interCluster += Dot(fractions, m_heard[0].sums.data());
            m_parts[m_firstBeam + own].intraCluster += Dot(fractions, m_heard[1].sums.data());
            if constexpr (SPREADS)
            {
                PowerSpread& spread = m_spreads[m_firstBeam + own];
                spread.contamination.withSignal *= spread.unitGain;
                for (const int inside : {0, 1})
                {
                    auto& diffuse = inside != 0 ? spread.intra : spread.inter;
                    diffuse.variance =
                        std::max(diffuse.variance + Project(m_heard[inside], fractions), 0.0);
                    for (size_t b = 0; b < GetSize(); ++b)
                    {
                        diffuse.skew +=
                            Square(fractions[b]) * fractions[b] * m_heard[inside].cubes[b];
                    }
                }
            }
        }
    }

  private:
    /// One number per site, or per pair of sites; on the stack for the usual sizes.
    template <size_t COUNT>
    using Numbers = std::conditional_t<(COUNT > 0), std::array<double, COUNT>, std::vector<double>>;

    /// Of vectors with one entry per site.
    struct Moments
    {
        Numbers<SIZE> sums;           //!< Their sum
        Numbers<SIZE * SIZE> squares; //!< That of their outer products
        Numbers<SIZE> cubes;          //!< That of their cubed entries
    };

    template <size_t COUNT>
    static Numbers<COUNT> MakeZeros([[maybe_unused]] size_t count)
    {
        if constexpr (COUNT > 0)
        {
            return {};
        }
        else
        {
            return std::vector<double>(count);
        }
    }

    static double Square(double x)
    {
        return x * x;
    }

    size_t GetSize() const
    {
        return SIZE > 0 ? SIZE : m_cluster.sites.size();
    }

    /// Take a pilot's constraints out of m_rest, and add what is left to m_free with a weight.
    /// \return M o^2 of the first, with that weight
    double Constrain(int32_t first, double weight)
    {
        const double* freedoms = m_shapes.GetFreedoms();
        double coherent = 0;
        for (int32_t k = first; k != BeamShapes::NONE; k = m_shapes.GetNextConstraint(k))
        {
            const double* along = m_shapes.GetDirection(k);
            double overlap = 0;
            for (size_t b = 0; b < GetSize(); ++b)
            {
                overlap += freedoms[b] * m_rest[b] * along[b];
            }
            for (size_t b = 0; b < GetSize(); ++b)
            {
                m_rest[b] -= overlap * along[b];
            }
            coherent = k == first ? m_antennas * overlap * overlap : coherent;
        }
        for (size_t b = 0; b < GetSize(); ++b)
        {
            m_free[b] += weight * m_rest[b] * m_rest[b];
        }
        return weight * coherent;
    }

    /// \return by site, the user's gain towards the beams on other pilots
    const double* GetLeak() const
    {
        return m_zeroForcing ? m_free.data() : m_gain.data();
    }

    double Dot(const double* a, const double* b) const
    {
        double sum = 0;
        for (size_t site = 0; site < GetSize(); ++site)
        {
            sum += a[site] * b[site];
        }
        return sum;
    }

    void Accumulate(double scale, const double* vector, Moments& moments) const
    {
        for (size_t b = 0; b < GetSize(); ++b)
        {
            moments.sums[b] += scale * vector[b];
            moments.cubes[b] += SPREADS ? Square(scale * vector[b]) * scale * vector[b] : 0;
            for (size_t other = 0; SPREADS && other < GetSize(); ++other)
            {
                moments.squares[b * GetSize() + other] += scale * scale * vector[b] * vector[other];
            }
        }
    }

    /// \return the sum of the squared inner products of the accumulated vectors with this one
    double Project(const Moments& moments, const double* vector) const
    {
        double sum = 0;
        for (size_t b = 0; b < GetSize(); ++b)
        {
            sum += vector[b] * Dot(&moments.squares[b * GetSize()], vector);
        }
        return sum;
    }

    /// Add the coupling between the user and the cluster's beam on its pilot.
    void AddCoherent(uint32_t receiver, double power)
    {
        (m_inside ? m_parts[receiver].signal : m_parts[receiver].contamination) +=
            power * (m_array + m_error);
        if constexpr (SPREADS)
        {
            const PowerSpread link{power * m_error, power * m_unit};
            PowerSpread& spread = m_spreads[receiver];
            if (m_inside)
            {
                spread.signalError = link.signalError;
                spread.unitGain = link.unitGain;
                spread.overloaded = m_overloaded;
                return;
            }
            const double mean = power * (m_array + m_error);
            spread.contamination.Add(mean, link.GetSignalVariance(mean));
        }
    }

    const ClusterTransmission& m_cluster; //!< The cluster
    const TransmissionIndex& m_index;     //!< Its transmission
    const BeamShapes& m_shapes;           //!< Its beams
    double m_antennas;                    //!< M
    SinrParts* m_parts;                   //!< By beam
    PowerSpread* m_spreads;               //!< By beam
    uint32_t m_firstBeam;                 //!< Of the cluster
    uint32_t m_count;                     //!< Its beams
    bool m_zeroForcing;                   //!< Or else conjugate
    bool m_overloaded{false};             //!< See PowerSpread

    const Numbers<SIZE> m_zeros{MakeZeros<SIZE>(GetSize())}; //!< To start from
    Numbers<SIZE> m_correlation{m_zeros}; //!< The correlation of two beams' powers
    Moments m_sent{m_zeros,
                   MakeZeros<SIZE * SIZE>(GetSize() * GetSize()),
                   m_zeros};            //!< Of its beams
    Moments m_heard[2]{m_sent, m_sent}; //!< Outside, inside

    uint32_t m_beam{0};            //!< The user's
    bool m_inside{false};          //!< Whether the cluster serves it
    uint32_t m_coPilot{0};         //!< The cluster's beam on its pilot, if below m_count
    Numbers<SIZE> m_gain{m_zeros}; //!< g
    Numbers<SIZE> m_rest{m_zeros}; //!< The amplitudes of its estimate that no constraint covers
    Numbers<SIZE> m_free{m_zeros}; //!< l
    double m_array{0};             //!< M o^2 + [u], of that beam
    double m_unit{0};              //!< u, its gain per dimension
    double m_error{0};             //!< e, its gain on the rest
};

} // namespace ns3::netmimo

#endif // NETMIMO_CLUSTER_COUPLING_H
