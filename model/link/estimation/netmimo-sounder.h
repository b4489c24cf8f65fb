// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SOUNDER_H
#define NETMIMO_SOUNDER_H

#include "netmimo-channel-estimator.h"

#include <map>
#include <mutex>
#include <optional>
#include <unordered_map>

namespace ns3::netmimo
{

/**
 * What the sites know from the users' sounding. Manual: "Sounding".
 *
 * A sounding is the training of one transmission in which every user has all its streams, at its
 * strongest site. Blocks and estimates are worked out when they are first asked for, and are a
 * function of their time and place alone. Several threads may ask at once.
 */
class Sounder
{
  public:
    /// \param store must outlive this \param method of the estimates \param key see FadingBlock
    Sounder(ChannelStore& store, Estimation method, uint64_t key);

    /// Write the estimate of a stream's channel from a site, with an entry for each antenna.
    void GetEstimate(const Occasion& occasion,
                     uint32_t user,
                     uint32_t stream,
                     uint32_t site,
                     std::complex<float>* estimate);

    /// Write the weights of the user's antennas with which it has sounded that stream.
    void GetDirection(const Occasion& occasion,
                      uint32_t user,
                      uint32_t stream,
                      std::complex<float>* weights);

    /// \return whether it has given out its pilots, which takes the moments of all strong links
    bool IsPrepared() const
    {
        return !m_listeners.empty();
    }

    /// \return those of the first blocks that a full slot will ask for, and that this time has not
    /// sounded
    std::vector<uint32_t> ListDue(double seconds, uint32_t blocks) const;

    /// Sound a block before it is asked for, and estimate each stream at its own site. Several
    /// threads may do so at once, while none asks for anything else.
    void SoundAhead(const Occasion& occasion, size_t thread, size_t threads);

    /// As ChannelEstimator's.
    void AddError(uint32_t user,
                  uint32_t stream,
                  uint32_t site,
                  bool estimated,
                  double weight,
                  Eigen::MatrixXd& sum);

  private:
    /// One block of the latest sounding that was asked for.
    struct Block
    {
        double seconds{NAN};             //!< Its time
        AirInterface::Training training; //!< What was heard
        Eigen::MatrixXcf atOwnSites{};   //!< By beam: its estimate at its own site
        std::vector<bool> known{};       //!< By beam: whether that has been made
        std::unordered_map<uint64_t, Eigen::VectorXcf> elsewhere{}; //!< By beam and site
    };

    /// What one thread needs to sound and to estimate.
    struct Listener
    {
        /// Load the sounder's transmission, whose pilots have been given out.
        explicit Listener(Sounder& sounder);

        /// \return a beam's estimate at a site, which is kept in the block
        const std::complex<float>* Estimate(Block& block, uint32_t beam, uint32_t site);

        AirInterface air;            //!< Carries the streams
        ChannelEstimator estimator;  //!< Reads them
        std::vector<uint32_t> sites; //!< By beam: its own
    };

    /// Give out the pilots.
    void Prepare();

    /// \return the listener of all who hold the mutex, or that of a thread which sounds ahead
    Listener& GetListener(std::optional<size_t> thread = {});

    /// Fill a block with what a listener hears.
    void Sound(const Occasion& occasion, Listener& listener, Block& block) const;

    /// \return a block, sounded at that time
    Block& GetBlock(const Occasion& occasion);

    ChannelStore& m_store;                                 //!< The links
    Estimation m_method;                                   //!< As given
    uint64_t m_key;                                        //!< As given
    Transmission m_sounding;                               //!< All streams with their pilots
    std::map<std::optional<size_t>, Listener> m_listeners; //!< See GetListener()
    std::map<uint32_t, Block> m_blocks;                    //!< By their place in the band
    std::mutex m_mutex;                                    //!< Guards all these
};

} // namespace ns3::netmimo

#endif // NETMIMO_SOUNDER_H
