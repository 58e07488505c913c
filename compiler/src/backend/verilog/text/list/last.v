        assign {following_valid, following_ends, following_tag} = {picked_valid, picked_ends, picked_tag};

        // Here a group is one bit, so the mask has them all.
        wire unused_bits = &{1'b0, this_bits};
