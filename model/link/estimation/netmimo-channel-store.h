// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_CHANNEL_STORE_H
#define NETMIMO_CHANNEL_STORE_H

#include "../../numerics/netmimo-covariance.h"

#include "ns3/netmimo-fading-model.h"

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <unordered_map>

namespace ns3::netmimo
{

class Sounder;

/**
 * What is worth keeping of each link while the gains stay as they are: its long-term moments, and a
 * few realisations, called looks. All candidates of a plan are rated on the same looks, so that
 * luck favours none. Manual: "Rating other links".
 */
class ChannelStore
{
  public:
    static constexpr uint32_t LOOKS = 16;       //!< Of each link
    static constexpr size_t MOST_BYTES = 512e6; //!< What does not fit is worked out each time

    /// A link's statistics at a gain of 1.
    struct Moments
    {
        Eigen::VectorXcd mean; //!< Empty if it is zero
        Covariance covariance; //!< Around the mean
    };

    /// \param gains the table, which like the fading must be set anew if it moves
    /// \param approximates whether minor links may be coarse on a sounded carrier
    ChannelStore(const GainTable& gains,
                 uint32_t antennas,
                 FadingModel& fading,
                 bool approximates = false);
    ~ChannelStore();

    /// \return whether a link is the same on neighbouring blocks. Manual: "Coarse blocks and links"
    bool IsCoarse(uint32_t site, uint32_t user) const
    {
        return !m_strongest.empty() && m_strongest[user] != site;
    }

    /// \return whether any link is coarse
    bool HasCoarseLinks() const
    {
        return !m_strongest.empty();
    }

    /// \return the first of the blocks side by side that are a group with this one, and whose
    /// coarse links they have; the block itself if no link is coarse
    uint32_t Coarsen(uint32_t block) const;

    /// \return the block of the same group from which schedulers and senders judge it
    uint32_t GetMiddle(uint32_t block) const;

    /// \return the block of the same group that is simulated for all, after a sounding at this time
    uint32_t GetSampled(uint32_t block, double soundedAt) const;

    /// The times for which a link's channels are kept, each across the band.
    enum Instant
    {
        FIRST_LOOK,  //!< See Draw()
        SECOND_LOOK, //!< The same
        SOUNDING,    //!< Of a coarse link
        MID_PERIOD,  //!< The same
        DATA,        //!< The same
        INSTANTS     //!< Their number
    };

    /// One link's channel that is asked for.
    struct Request
    {
        uint32_t user;                //!< At its end
        Instant instant;              //!< As which it is kept
        double seconds;               //!< Its time
        std::complex<float>* channel; //!< Room for the user's columns
    };

    /// Write the channels of a site's coarse links on a block. Several threads may draw at once.
    void DrawCoarse(uint32_t site,
                    uint32_t block,
                    uint64_t key,
                    const std::vector<Request>& requests);

    /// \return a link's, which may have been put into the scratch. Several threads may ask at once
    const Moments& GetMoments(uint32_t site, uint32_t user, Moments& scratch);

    /// Write a link's mean into a column of M entries.
    void GetMean(uint32_t site, uint32_t user, std::complex<double>* mean) const;

    /// \return the block of a slot on which a look lies. Any few in a row span the band
    uint32_t GetBlock(uint32_t look) const;

    /**
     * As FadingModel::Draw(), but the same in every call. Several threads may draw at once.
     * \param look below LOOKS
     * \param second for the later draw of a block, with which the channel ages
     */
    void Draw(const FadingBlock& block, uint32_t look, bool second, MatrixView channels);

    /**
     * \return tr(C_a C_b) / M, where C is E[h h^H] of a user's link to the site at a gain of 1. It
     * is 0 for orthogonal users, M for those in one direction, and 1 for white or weak links
     */
    double GetOverlap(uint32_t site, uint32_t a, uint32_t b);

    /// \return about the memory in use
    size_t CountBytes() const
    {
        return m_bytes;
    }

    const GainTable* gains;  //!< The table
    FadingModel* fading;     //!< Of its links
    const uint64_t revision; //!< Of the table
    const uint32_t antennas; //!< M, of the largest site. The others are padded with zeros

    std::unique_ptr<Sounder> sounder; //!< Null unless the carrier is sounded

  private:
    /// The channels of a site's links at one Instant. Those of a block lie side by side in memory.
    struct Band
    {
        std::vector<int32_t> columns; //!< By user: where it is in the next two, or -1
        std::vector<double> seconds;  //!< The time of each link's channels
        std::vector<std::vector<std::complex<float>>> channels; //!< By frequency, link by link
    };

    /// What is known of one link.
    struct Link
    {
        Moments moments;                              //!< Empty until they are needed
        std::unordered_map<uint32_t, float> overlaps; //!< By the other user, if its index is higher
    };

    /// \return a link's entry, for a caller who holds its site's mutex
    Link& GetLink(uint32_t site, uint32_t user);

    /**
     * Write channels of a site, and keep all that their links have at those times, if they fit.
     * \param place of the channels in the band, below places
     * \param draw writes that of any place
     */
    template <typename Drawer>
    void Recall(uint32_t site,
                const std::vector<Request>& requests,
                uint32_t place,
                uint32_t places,
                Drawer draw);

    /// \return the block at this offset within a block's group, counting round it
    uint32_t GetNeighbour(uint32_t block, uint32_t offset) const;

    /// \return whether these bytes fit, which are then counted
    bool Take(size_t bytes);

    /// The links of one site.
    struct Site
    {
        std::vector<std::unique_ptr<Link>> links; //!< By user
        std::array<Band, INSTANTS> bands;         //!< By Instant
        std::shared_mutex mutex;                  //!< Guards them
    };

    std::vector<uint32_t> m_strongest; //!< By user, its site; empty if no link is coarse
    std::vector<Site> m_sites;         //!< By index
    /// By site, then by user: the moments once they are kept, which then need no lock. Empty under
    /// white fading.
    std::vector<std::atomic<const Moments*>> m_keptMoments;
    std::atomic<size_t> m_bytes{0}; //!< See CountBytes()
};

} // namespace ns3::netmimo

#endif // NETMIMO_CHANNEL_STORE_H
