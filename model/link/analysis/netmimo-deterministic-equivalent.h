// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_DETERMINISTIC_EQUIVALENT_H
#define NETMIMO_DETERMINISTIC_EQUIVALENT_H

#include "netmimo-beam-shapes.h"
#include "netmimo-far-field.h"

namespace ns3::netmimo
{

/// How one user's powers vary from block to block.
struct PowerSpread
{
    /// Of one kind of interference.
    struct Moments
    {
        double variance{0};   //!< Its second cumulant
        double skew{0};       //!< Half its third
        double withSignal{0}; //!< Its covariance with the signal

        /// Add an independent term that is about a Gamma variable.
        void Add(double mean, double itsVariance)
        {
            variance += itsVariance;
            // Its third cumulant is 2 variance^2 / mean. Manual: "Variances".
            skew += mean > 0 ? itsVariance * itsVariance / mean : 0;
        }
    };

    double signalError{0};   //!< The mean of the signal that the estimate does not explain
    double unitGain{0};      //!< The rest is a Gamma variable with this scale
    Moments intra{};         //!< Intra-cluster
    Moments inter{};         //!< Inter-cluster
    Moments contamination{}; //!< From the users of its pilot
    bool overloaded{false};  //!< A site of its cluster has hardly a dimension to spare

    /// \return the variance of a signal with this mean. Manual: "Variances".
    double GetSignalVariance(double mean) const
    {
        return (mean - signalError) * (unitGain + 2 * signalError) + signalError * signalError;
    }
};

/// The means and variances of all powers on a block, from the large-scale gains alone.
/// It reuses its memory. Manual: "The deterministic equivalent".
class DeterministicEquivalent
{
  public:
    /// \param antennas per site (M)
    explicit DeterministicEquivalent(uint32_t antennas)
        : antennas(antennas)
    {
    }

    uint32_t antennas; //!< Per site (M)

    /// Work out GetSpreads() too if SPREADS. \return as ComputeMeanPowers(), until the next call
    template <bool SPREADS = false>
    const std::vector<SinrParts>& Evaluate(const Transmission& transmission,
                                           const GainTable& gains);

    /// \return by served user
    const std::vector<PowerSpread>& GetSpreads() const
    {
        return m_spreads;
    }

  private:
    /// \return whether the transmission has so many sites that the far field saves time
    bool IsLarge() const
    {
        return m_index.GetSites().size() > 32;
    }

    /// Add the couplings between one cluster of SIZE sites, or any number for 0, and every user.
    template <size_t SIZE, bool SPREADS>
    void Couple(const ClusterTransmission& cluster, Direction direction);

    TransmissionIndex m_index;          //!< The current transmission
    BeamShapes m_shapes;                //!< The current cluster
    FarField m_farField;                //!< Of a large transmission
    std::vector<uint32_t> m_allBeams;   //!< 0, 1, 2, ...
    std::vector<SinrParts> m_parts;     //!< By beam
    std::vector<PowerSpread> m_spreads; //!< By beam
    std::vector<double> m_rootEnergy;   //!< By beam: of its pilot
    std::vector<double> m_inverseRoot;  //!< By pilot, then by site of the cluster: of what it hears
};

} // namespace ns3::netmimo

#endif // NETMIMO_DETERMINISTIC_EQUIVALENT_H
