// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LINK_ENGINE_H
#define NETMIMO_LINK_ENGINE_H

#include "ns3/netmimo-gain-table.h"
#include "ns3/netmimo-transmission.h"
#include "ns3/object.h"
#include "ns3/traced-callback.h"

#include <memory>

namespace ns3::netmimo
{

/// \addtogroup netmimo-link
/// @{

class LinkSampler;
class MomentCache;
struct SinrDigest;
struct StreamSums;

/// Turns a transmission into the SINRs of its coherence blocks.
class LinkEngine : public Object
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    LinkEngine();
    ~LinkEngine() override;

    /**
     * Simulate a transmission's blocks. They are independent unless the fading is persistent.
     * \param transmission what the network does
     * \param gains the large-scale gains
     * \param antennas antennas per site (M)
     * \return the blocks of the first served user, then those of the next; valid until the next
     *         call
     * \throws ConfigError if the transmission contradicts itself or the gain table
     */
    const std::vector<SinrParts>& Evaluate(const Transmission& transmission,
                                           const GainTable& gains,
                                           uint32_t antennas);

    /// As Evaluate(), for one transmission after the other. Threads need the larger call.
    const std::vector<SinrParts>& EvaluateAll(const std::vector<Transmission>& transmissions,
                                              const GainTable& gains,
                                              uint32_t antennas);

    /// For the module's PHY. As EvaluateAll(), but cheaper without the powers of each block.
    SinrDigest DigestAll(const std::vector<Transmission>& transmissions,
                         const GainTable& gains,
                         uint32_t antennas,
                         bool withParts);

    /// \return what a sender expects: ComputeMeanPowers() on the paper's link, and a sample's mean
    /// on any other; valid until the next call
    const std::vector<SinrParts>& Predict(const Transmission& transmission,
                                          const GainTable& gains,
                                          uint32_t antennas);

    /// For the module's planners. \return what rates the link on these gains, until the next call;
    /// null if it is unknown, or the paper's link and the beams are not cell-free
    virtual LinkSampler* GetSampler(const GainTable& gains,
                                    uint32_t antennas,
                                    bool cellFree = false);

    /// Fix the random streams, from this index on. \return the number of streams used
    int64_t AssignStreams(int64_t stream);

    /// Give notice of the settings that are idle if there are only beams of these kinds.
    void NoteIdleSettings(bool singleUser, bool multiUser) const;

    /// For the module's helpers. After a run, give notice of the settings that had no part in it.
    virtual void NoteUnusedSettings() const
    {
    }

    /// Signature of the PrecoderFallback trace source.
    using FallbackCallback = void (*)(const ClusterTransmission& cluster);

  protected:
    /// One transmission to simulate.
    struct Job
    {
        const Transmission* transmission; //!< What the network does
        std::vector<uint32_t> users;      //!< That it serves, in its order
        SinrParts* parts; //!< Room for the result, as Evaluate() returns it; not cleared
    };

    /// Report that a cluster's precoder met a singular or nearly singular matrix.
    void NotifyFallback(const ClusterTransmission& cluster) const;

    /// \return the moments behind Predict(), for the module's own engines
    MomentCache& GetMoments()
    {
        return *m_moments;
    }

  private:
    /// Set every entry of each job's parts.
    virtual void DoEvaluate(const std::vector<const Job*>& jobs,
                            const GainTable& gains,
                            uint32_t antennas) = 0;

    /// For the module's engines. Do a job in one pass, before DoEvaluate() gets the others. A
    /// vector's length beyond its SINRs may be overwritten. \return false if it cannot be done so
    virtual bool DoDigest(const Job& job,
                          const GainTable& gains,
                          uint32_t antennas,
                          const SinrDigest& out);

    /// \copydoc AssignStreams
    virtual int64_t DoAssignStreams(int64_t stream) = 0;

    /// Simulate the transmissions from first up to end into m_sinrs, m_sums and perhaps m_parts.
    void Run(const Transmission* first,
             const Transmission* end,
             const GainTable& gains,
             uint32_t antennas,
             bool withParts);

    std::vector<Job> m_jobs;                //!< Only grows, to keep its memory
    std::vector<const Job*> m_current;      //!< Those that the latest call has left to DoEvaluate()
    std::vector<SinrDigest> m_digests;      //!< Of those
    std::vector<SinrParts> m_parts;         //!< The call's result
    std::vector<double> m_sinrs;            //!< The same
    std::vector<StreamSums> m_sums;         //!< The same
    std::unique_ptr<MomentCache> m_moments; //!< See GetMoments()
    TracedCallback<const ClusterTransmission&> m_fallbackTrace; //!< PrecoderFallback
};

/// @}

} // namespace ns3::netmimo

#endif // NETMIMO_LINK_ENGINE_H
